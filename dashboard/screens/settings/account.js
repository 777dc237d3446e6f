// The name that others see, where messages go, and two-step log-in.

import { CodeField, Confirm, Copyable, Field, Form, Switch } from "../../components/forms.js";
import { Card, Pill } from "../../components/layout.js";
import { html, useApp, useLayoutEffect, useRef, useState } from "../../components/view.js";
import { call } from "../../data/client.js";
import { encode } from "../../vendor/uqr.js";
import { useSave } from "./preferences.js";

export function Account() {
  const { name, email, contact, administrator } = useApp().profile;
  const save = useSave();
  /** @param {Record<string, string>} values */
  const saveContact = (values) =>
    save({
      contact: {
        email: "byEmail" in values,
        phone: values.phone.replace(/[ ()-]/g, "") || undefined,
      },
    });
  return html`
    <${Card} title=${email}>
      <${Form} submit="Save" done="Saved" onSubmit=${save}>
        <${Field} label="Your name" name="name" defaultValue=${name} maxlength="80" autocomplete="name"
          hint="Your carers, and those you care for, see it." />
      <//>
    <//>
    ${
      !administrator &&
      html`
      <${Card} title="When somebody you care for has an alert">
        <${Form} submit="Save" done="Saved" onSubmit=${saveContact}>
          <${Switch} label="Send me an email" name="byEmail" defaultChecked=${contact?.email} />
          <${Field} label="Send a text to" name="phone" type="tel" required=${false} defaultValue=${contact?.phone}
            autocomplete="tel" hint="With the country code, as in +44. Leave it empty for no texts." />
        <//>
      <//>
    `
    }
    <${TwoStep} />
  `;
}

function TwoStep() {
  const { profile, setProfile } = useApp();
  const [setUp, setSetUp] = useState(
    /** @type {{ secret: string, uri: string } | undefined} */ (undefined),
  );
  /** @param {string} method @param {object} [body] */
  async function change(method, body) {
    await call(method, "auth/mfa", { body });
    setSetUp(undefined);
    setProfile(await call("GET", "users"));
  }
  const instruction = useRef(/** @type {HTMLElement | null} */ (null));
  // On a phone, the steps open below the edge of the screen.
  useLayoutEffect(() => {
    instruction.current?.focus({ preventScroll: true });
    instruction.current?.parentElement?.scrollIntoView({ block: "center" });
  }, [setUp]);
  const state = html`<${Pill} tone=${profile.mfa ? "good" : "quiet"}>${profile.mfa ? "On" : "Off"}<//>`;
  return html`
    <${Card} title="Two-step log-in" aside=${state}>
      <p class="muted">Asks for a code from an authenticator app as well as your password.</p>
      ${
        profile.mfa &&
        html`
        <div class="actions">
          <${Confirm} label="Turn off" question="Turn off two-step log-in?" action="Turn it off" onConfirm=${() => change("DELETE")}>
            <p class="muted">Your password alone will then open your account.</p>
          <//>
        </div>
      `
      }
      ${
        !profile.mfa &&
        !setUp &&
        html`
        <${Form} submit="Set up" onSubmit=${async () => setSetUp(await call("POST", "auth/mfa"))} />
      `
      }
      ${
        setUp &&
        html`
        <p tabindex="-1" ref=${instruction}>Scan this with the app, or <a href=${setUp.uri}>open it there</a>, or type in the key.</p>
        <${QrCode} text=${setUp.uri} />
        <${Copyable} label="Key" text=${setUp.secret} />
        <${Form} submit="Turn on" onSubmit=${(/** @type {object} */ body) => change("PUT", body)}>
          <${CodeField} name="code" label="Code from the app" />
        <//>
      `
      }
    <//>
  `;
}

/** @param {{ text: string }} props */
function QrCode({ text }) {
  const { data, size } = encode(text, { border: 4 });
  const squares = data.flatMap((row, y) =>
    row.map((dark, x) => (dark ? `M${x} ${y}h1v1h-1z` : "")),
  );
  return html`
    <svg class="qr" viewBox="0 0 ${size} ${size}" role="img" aria-label="QR code of the key"><path d=${squares.join("")} /></svg>
  `;
}
