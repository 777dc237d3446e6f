// The list of settings, and whichever of them is open.

import { Choices, Switch } from "../../components/forms.js";
import { Card, Page, Row } from "../../components/layout.js";
import { link } from "../../components/route.js";
import { shown } from "../../components/states.js";
import { html, useApp, useLoaded, useState } from "../../components/view.js";
import { call, currentSession, send, setSession } from "../../data/client.js";
import { isMuted, play, setMuted } from "../../data/sound.js";
import { currentTheme, setTheme } from "../../data/theme.js";
import { Account } from "./account.js";
import { Carers } from "./carers.js";
import { YourData } from "./data.js";
import { Devices } from "./devices.js";
import { Pairing } from "./pairing.js";
import { Limits, Reminders, Sharing } from "./preferences.js";

/** @import { Children } from "../../components/view.js" */

/** `edge` and `cloud` are the section's screen in each home that has it. */
const SECTIONS = [
  {
    name: "limits",
    icon: "heart",
    title: "Limits",
    note: "Safety limits, and what is usual for you",
    edge: Limits,
    cloud: Limits,
  },
  {
    name: "reminders",
    icon: "chair",
    title: "Reminders and falls",
    note: "Sitting, and the fall countdown",
    edge: Reminders,
    cloud: Reminders,
  },
  {
    name: "sharing",
    icon: "shield",
    title: "Sharing",
    note: "What leaves your device",
    edge: Sharing,
    cloud: Sharing,
  },
  {
    name: "carers",
    icon: "people",
    title: "Carers",
    note: "Who is told, and whom you care for",
    cloud: Carers,
  },
  {
    name: "devices",
    icon: "device",
    title: "Devices",
    note: "Pair one, or remove one",
    cloud: Devices,
  },
  {
    name: "pairing",
    icon: "people",
    title: "Pairing and carers",
    note: "Link this device to your account",
    edge: Pairing,
  },
  {
    name: "data",
    icon: "download",
    title: "Your data",
    note: "Download it, or delete it",
    edge: YourData,
    cloud: YourData,
  },
  {
    name: "account",
    icon: "person",
    title: "Account",
    note: "Name, messages and two-step log-in",
    cloud: Account,
  },
];
const THEMES = { system: "Automatic", light: "Light", dark: "Dark" };

/** @param {{ detail?: string }} props */
export function Settings({ detail }) {
  const { edge, profile } = useApp();
  const home = edge ? "edge" : "cloud";
  const sections = SECTIONS.filter(
    (s) => s[home] && (!profile.administrator || s.name === "account"),
  );
  const open = sections.find(({ name }) => name === detail);
  if (open) {
    return html`
      <${Page} title=${open.title} back=${["Settings", link("settings")]}>
        <div class="stack narrow"><${UpToDate}><${open[home]} /><//></div>
      <//>
    `;
  }
  return html`
    <${Page} title="Settings">
      <div class="stack narrow">
        <ul class="card rows">
          ${sections.map(
            ({ name, icon, title, note }) => html`
            <${Row} href=${link(`settings/${name}`)} icon=${icon} title=${title} note=${note} />
          `,
          )}
        </ul>
        <${ThisBrowser} />
        <button type="button" onClick=${logOut}>${edge ? "Lock" : `Log out ${profile.email}`}</button>
        <p class="note">vitaledge is not a medical device. It says what is unusual for you, and never why.</p>
      </div>
    <//>
  `;
}

/** A page may stay open for days, while sync or another browser changes limits and consent.
 * @param {{ children?: Children }} props */
function UpToDate({ children }) {
  const { setProfile } = useApp();
  const loaded = useLoaded(async () => {
    setProfile(await call("GET", "users"));
    return true;
  }, []);
  return shown(loaded, () => children);
}

function ThisBrowser() {
  const [theme, showTheme] = useState(currentTheme());
  /** @param {string} chosen */
  function choose(chosen) {
    setTheme(chosen);
    showTheme(chosen);
  }
  /** @param {Event & { currentTarget: HTMLInputElement }} event */
  function switchSound({ currentTarget }) {
    setMuted(!currentTarget.checked);
    play("WARNING");
  }
  return html`
    <${Card} title="In this browser">
      <${Choices} label="Theme" choices=${THEMES} chosen=${theme} onChoose=${choose} />
      <${Switch} label="Alert sounds" hint="Only while this page is open." defaultChecked=${!isMuted()} onChange=${switchSound} />
    <//>
  `;
}

async function logOut() {
  const refreshToken = currentSession()?.refreshToken;
  history.replaceState(null, "", location.pathname);
  setSession(null);
  // This browser has forgotten the token either way; the server may just not hear of it.
  if (refreshToken)
    await Promise.allSettled([send("POST", "auth/log-out", { body: { refreshToken } })]);
}
