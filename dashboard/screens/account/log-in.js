// The cloud's way in: logging in, its second steps, signing up and a forgotten password.

import { CodeField, Field, Form } from "../../components/forms.js";
import { Card } from "../../components/layout.js";
import { currentRoute } from "../../components/route.js";
import { html, useLayoutEffect, useState } from "../../components/view.js";
import { parsed, send, setSession } from "../../data/client.js";

/** @import { Children } from "../../components/view.js" */
/** @import { Session } from "../../data/types.js" */
/** @typedef {Record<string, string>} Values */
/** @typedef {{ name: string, email?: string, session?: string, notice?: string }} Place */
/** @typedef {{ title: string, submit: string, fields: Children,
 *   run: (values: Values) => Promise<unknown> }} Step */

/** @param {string} action @param {object} body */
async function auth(action, body) {
  return parsed(await send("POST", `auth/${action}`, { body }));
}

/** @param {string} name */
function newPassword(name) {
  return html`<${Field} label="New password" name=${name} type="password" autocomplete="new-password" minlength="12"
    hint="At least 12 characters." />`;
}

/** @param {Place} place @param {(place: Place) => void} go @returns {Record<string, Step>} */
function steps({ name, email, session }, go) {
  const emailField = html`<${Field} label="Email" name="email" type="email" autocomplete="username" defaultValue=${email} />`;
  const mailedCode = html`<${CodeField} name="code" label="Code from the email" />`;
  /** @param {string | undefined} who @param {Session} reply */
  const proceed = (who, reply) =>
    reply.challenge
      ? go({ name: reply.challenge, email: who, session: reply.session })
      : setSession(reply);
  /** @param {Values} values */
  const answer = async (values) =>
    proceed(email, await auth("challenge", { email, challenge: name, session, ...values }));
  /** @param {string} action @param {string} next @param {string} notice @returns {Step["run"]} */
  const then = (action, next, notice) => async (values) => {
    await auth(action, { email, ...values });
    go({ name: next, email: values.email ?? email, notice });
  };
  return {
    log_in: {
      title: "Log in",
      submit: "Log in",
      fields: html`${emailField}<${Field} label="Password" name="password" type="password" autocomplete="current-password" />`,
      run: async (values) => proceed(values.email, await auth("log-in", values)),
    },
    mfa: {
      title: "One more step",
      submit: "Continue",
      fields: html`<${CodeField} name="answer" label="Code from your authenticator app"
        hint="The six digits that it shows for vitaledge." />`,
      run: answer,
    },
    new_password: {
      title: "Choose a password",
      submit: "Continue",
      fields: newPassword("answer"),
      run: answer,
    },
    forgot: {
      title: "Reset your password",
      submit: "Send a code",
      fields: emailField,
      run: then("forgot", "reset", "If that address has an account, a code is on its way."),
    },
    reset: {
      title: "Reset your password",
      submit: "Set the password",
      fields: html`${mailedCode}${newPassword("password")}`,
      run: then("reset", "log_in", "Your password has been changed."),
    },
    sign_up: {
      title: "Create an account",
      submit: "Create the account",
      fields: html`${emailField}${newPassword("password")}`,
      run: then("sign-up", "confirm", "A code is on its way to you."),
    },
    resend: {
      title: "Confirm your email",
      submit: "Send a new code",
      fields: emailField,
      run: then("resend", "confirm", "A new code is on its way to you."),
    },
    confirm: {
      title: "Confirm your email",
      submit: "Confirm",
      fields: mailedCode,
      run: then("confirm", "log_in", "Your account is ready."),
    },
    invited: {
      title: "Join as a carer",
      submit: "Email me a password",
      fields: html`${emailField}<${Field} label="Invitation code" name="code" autocomplete="off"
        defaultValue=${currentRoute().query.get("code") ?? ""} />`,
      run: then("invited", "log_in", "Log in with the temporary password from the email."),
    },
  };
}

/** @param {{ openSignUp: boolean }} props */
export function LogIn({ openSignUp }) {
  const invited = currentRoute().screen === "join";
  const notice = invited
    ? "You are invited to be a carer. Log in to accept, or join first."
    : undefined;
  const [place, go] = useState(/** @type {Place} */ ({ name: "log_in", notice }));
  const step = steps(place, go)[place.name];
  // The button that had the focus goes with its step.
  useLayoutEffect(() => document.querySelector("input")?.focus(), [place.name]);
  /** @param {string} name @param {string} text */
  const way = (name, text) =>
    html`<button type="button" class="plain" onClick=${() => go({ name, email: place.email })}>${text}</button>`;
  return html`
    <${Card} key=${place.name}>
      <h1>${step.title}</h1>
      ${place.notice && html`<p class="muted" role="status">${place.notice}</p>`}
      <${Form} submit=${step.submit} onSubmit=${step.run}>${step.fields}<//>
      <div class="ways">
        ${
          place.name === "log_in"
            ? [
                way("forgot", "Forgot your password?"),
                openSignUp
                  ? way("sign_up", "Create an account")
                  : way("invited", "Invited as a carer? Join"),
              ]
            : way("log_in", "Back to log in")
        }
        ${["sign_up", "confirm"].includes(place.name) && way("resend", "Send the code again")}
      </div>
    <//>
  `;
}
