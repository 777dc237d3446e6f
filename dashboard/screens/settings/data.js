// Downloading everything, seeing who has looked, and deleting everything.

import { Confirm, Field, Form } from "../../components/forms.js";
import { Card, Row, Table } from "../../components/layout.js";
import { usePages } from "../../components/pages.js";
import { shown } from "../../components/states.js";
import { html, useApp, useState } from "../../components/view.js";
import { call, pause, sendAsUser, setSession } from "../../data/client.js";
import { dayAndClock } from "../../data/format.js";

/** @import { Access } from "../../data/types.js" */
/** @typedef {{ name: string, url: string }} File */
/** @typedef {{ items: Access[], nextCursor?: string }} AccessPage */

const DOWNLOAD_POLL_MS = 2000;
/** @type {Record<string, string>} */
const TOPICS = { metrics: "readings", users: "overview", fhir: "FHIR" };

/** @returns {Promise<File[]>} */
async function gatherOnEdge() {
  // Without a signal of its own, the request would be given up after a minute.
  const response = await sendAsUser("GET", "device/download", {
    signal: new AbortController().signal,
  });
  return [{ name: "vitaledge.zip", url: URL.createObjectURL(await response.blob()) }];
}

/** @returns {Promise<File[]>} */
async function gatherInCloud() {
  let download = await call("POST", "users/downloads");
  while (download.status === "running") {
    await pause(DOWNLOAD_POLL_MS);
    download = await call("GET", `users/downloads/${download.downloadId}`);
  }
  return download.files;
}

export function YourData() {
  const { edge } = useApp();
  const [files, setFiles] = useState(/** @type {File[]} */ ([]));
  async function erase() {
    await call("DELETE", "users");
    history.replaceState(null, "", location.pathname);
    setSession(null);
  }
  return html`
    <${Card} title="Download">
      <${Form} submit="Prepare the download" done="Ready"
        onSubmit=${async () => setFiles(await (edge ? gatherOnEdge() : gatherInCloud()))}>
        <p class="muted">Every reading, alert and summary ${edge ? "on this device" : "in your account"}. It can take a minute.</p>
      <//>
      ${
        files.length > 0 &&
        html`
        <ul class="rows">
          ${files.map(
            ({ name, url }) => html`
            <${Row} icon="download" title=${name}><a class="button" href=${url} download=${name}>Save</a><//>
          `,
          )}
        </ul>
      `
      }
    <//>
    ${!edge && html`<${Accesses} />`}
    <${Card} title="Delete">
      <p class="muted">
        ${
          edge
            ? "Removes every reading, alert, setting and key from this device. Stop the monitor first. An account is deleted separately."
            : "Removes your account and all that it holds, and unpairs your devices. What they hold is deleted separately."
        }
      </p>
      <div class="actions">
        <${Confirm} label="Delete everything" question="Delete everything?" action="Delete for ever" onConfirm=${erase}>
          <${Field} label="This cannot be undone. Type delete to go on" name="word" pattern="[Dd]elete" autocomplete="off" />
        <//>
      </div>
    <//>
  `;
}

function Accesses() {
  /** @param {string} [cursor] @returns {Promise<AccessPage>} */
  const load = (cursor) =>
    call("GET", "users/audit", { query: { by: "people", limit: 200, cursor } });
  return shown(usePages(load, "Show older"), ({ items, more }) => {
    const rows = visits(items);
    return html`
      <${Card} title="Who has looked">
        ${
          rows.length
            ? html`<${Table} label="Accesses to your data" heads=${["When", "Who", "What"]} rows=${rows} />`
            : html`<p class="muted">Nobody yet.</p>`
        }
        ${more}
      <//>
    `;
  });
}

/** An open page asks again and again: one row for each person and hour. @param {Access[]} accesses */
function visits(accesses) {
  /** @type {Map<string, { latest: Access, topics: Set<string> }>} */
  const found = new Map();
  for (const access of accesses) {
    const key = `${access.actorId} ${new Date(access.timestampMs).toISOString().slice(0, 13)}`;
    const visit = found.get(key) ?? { latest: access, topics: new Set() };
    const [, top, below] = access.action.split("/");
    const topic = (top === "health" && below) || top || access.action;
    visit.topics.add(TOPICS[topic] ?? topic);
    found.set(key, visit);
  }
  return [...found.values()].map(({ latest, topics }) => [
    dayAndClock(latest.timestampMs),
    latest.role === "wearer" ? "You" : `${latest.actorName ?? latest.actorId} (${latest.role})`,
    [...topics].sort().join(", "),
  ]);
}
