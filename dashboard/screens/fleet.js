// The administrator's view: devices, their models and their sync. No names, and no health data.

import { Card, Page, Pill, Shares, Table, Tile } from "../components/layout.js";
import { usePages } from "../components/pages.js";
import { Empty, shown } from "../components/states.js";
import { html, useLoaded } from "../components/view.js";
import { allItems, call } from "../data/client.js";
import { ago, counted, number, words } from "../data/format.js";

/** @import { Device } from "../data/types.js" */
/** @typedef {{ items: Device[], nextCursor?: string }} DevicePage */
/** @typedef {{ name: string, version: string }} Model */

export function Fleet() {
  const pages = usePages(
    /** @returns {Promise<DevicePage>} */
    (cursor) => call("GET", "devices", { query: { cursor } }),
    "Load more devices",
  );
  const models = useLoaded(/** @returns {Promise<Model[]>} */ () => allItems("models"), []);
  return html`
    <${Page} title="Fleet">
      <div class="grid">
        ${shown(
          pages,
          ({ items: devices, more }) => html`
            <${Totals} devices=${devices} partial=${Boolean(more)} />
            <${Devices} devices=${devices} />
            ${more}
            ${shown(models, (all) => all.map((model) => html`<${Versions} model=${model} devices=${devices} />`))}
          `,
        )}
      </div>
    <//>
  `;
}

/** @param {{ devices: Device[], partial: boolean }} props */
function Totals({ devices, partial }) {
  const silent = devices.filter((device) => device.silent).length;
  const syncing = devices.filter((device) => device.lastSeenMs && !device.silent).length;
  const waiting = devices.reduce((sum, { status }) => sum + (status?.waitingSamples ?? 0), 0);
  return html`
    <ul class="tiles four wide">
      <${Tile} icon="device" label="Devices" value=${number(devices.length)} note=${partial && "Loaded so far"} />
      <${Tile} icon="check" label="In touch" value=${number(syncing)} />
      <${Tile} icon="warning" label="Silent" value=${number(silent)} />
      <${Tile} icon="history" label="Samples waiting" value=${number(waiting)} />
    </ul>
  `;
}

/** @param {{ devices: Device[] }} props */
function Devices({ devices }) {
  if (!devices.length) {
    return html`<${Empty} icon="device" title="No devices yet">Each appears here once its wearer has paired it.<//>`;
  }
  const rows = devices
    .toSorted(
      (a, b) => Number(b.silent) - Number(a.silent) || (a.lastSeenMs ?? 0) - (b.lastSeenMs ?? 0),
    )
    .map((device) => [
      device.deviceId,
      html`<${SyncHealth} device=${device} />`,
      device.lastSeenMs && ago(Date.now() - device.lastSeenMs),
      device.status && number(device.status.waitingSamples),
      device.status?.batteryPercent === undefined ? undefined : `${device.status.batteryPercent}%`,
      device.status?.clientVersion,
      Object.entries(device.status?.models ?? {})
        .map((model) => model.join(" "))
        .join(", ") || undefined,
    ]);
  const heads = ["Device", "Sync", "Last heard", "Waiting", "Battery", "Client", "Models"];
  return html`<${Card} title="Devices" wide><${Table} label="Devices" heads=${heads} rows=${rows} /><//>`;
}

/** @param {{ device: Device }} props */
function SyncHealth({ device: { silent, lastSeenMs } }) {
  if (silent) return html`<${Pill} tone="warning" icon="warning">Silent<//>`;
  return lastSeenMs
    ? html`<${Pill} tone="good" icon="check">In touch<//>`
    : html`<${Pill} tone="quiet">Not synced yet<//>`;
}

/** @param {{ model: Model, devices: Device[] }} props */
function Versions({ model: { name, version: current }, devices }) {
  const running = devices.flatMap(({ status }) => status?.models[name] ?? []);
  const parts = [...new Set([current, ...running])].map((version) => {
    const count = running.filter((each) => each === version).length;
    const colour = version === current ? "brand" : "other";
    return {
      label: version,
      share: count / Math.max(1, running.length),
      text: counted(count, "device"),
      colour,
    };
  });
  const aside = html`<span class="note">Current: ${current}</span>`;
  return html`<${Card} title="${words(name)} model" aside=${aside}><${Shares} parts=${parts} /><//>`;
}
