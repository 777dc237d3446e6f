// Every alert, newest first, day by day.

import { Choices } from "../components/forms.js";
import { Page, Pill, Row } from "../components/layout.js";
import { usePages } from "../components/pages.js";
import { link } from "../components/route.js";
import { Empty, shown } from "../components/states.js";
import { html, useApp, useState } from "../components/view.js";
import { episodes, SEVERITIES, standing, title } from "../data/alerts.js";
import { clock, fullDay, midnight } from "../data/format.js";
import { loadAlerts } from "../data/health.js";
import { serverNow } from "../data/live.js";

/** @import { Alert } from "../data/types.js" */

const FILTERS = { health: "Health", reminders: "Reminders" };

export function Alerts() {
  const { userId, live } = useApp();
  const [filter, setFilter] = useState("health");
  const pages = usePages((cursor) => loadAlerts(userId, undefined, cursor), "Show older");

  /** @param {NonNullable<typeof pages.value>} loaded */
  function list({ items, more }) {
    // The live feed has the newest alerts, and the newest answers to them.
    const known = [...items, ...(live.frame?.alerts ?? [])];
    const alerts = episodes([...new Map(known.map((alert) => [alert.id, alert])).values()])
      .filter(({ kind }) => (kind === "sedentary") === (filter === "reminders"))
      .sort((a, b) => b.timestampMs - a.timestampMs);
    const daysMs = [...new Set(alerts.map((alert) => midnight(alert.timestampMs)))];
    return html`
      ${
        alerts.length === 0 &&
        html`
        <${Empty} icon="check" title="No ${more ? "recent " : ""}${filter === "health" ? "alerts" : "reminders"}">
          ${
            filter === "health"
              ? "When a reading is unusual, it is explained here with the chart around it."
              : "A reminder comes after a long spell of sitting."
          }
        <//>
      `
      }
      ${daysMs.map(
        (dayMs) => html`
        <h2 class="group">${dayName(dayMs)}</h2>
        <ul class="card rows">
          ${alerts.filter((alert) => midnight(alert.timestampMs) === dayMs).map(row)}
        </ul>
      `,
      )}
      ${more}
    `;
  }

  /** @param {Alert} alert */
  function row(alert) {
    const { tone, icon, label } = SEVERITIES[alert.severity];
    const stands = standing(alert, serverNow(live));
    const note = html`${clock(alert.timestampMs)} · ${label}<span class="excerpt">${alert.message}</span>`;
    return html`
      <${Row} key=${alert.id} href=${link(`alerts/${alert.id}`, { for: userId })} tone=${tone} icon=${icon}
        title=${title(alert)} note=${note}>
        <${Pill} tone=${stands === "Open" ? tone : "quiet"}>${stands}<//>
      <//>
    `;
  }

  const filters = html`<${Choices} label="Show" choices=${FILTERS} chosen=${filter} onChoose=${setFilter} />`;
  return html`<${Page} title="Alerts" aside=${filters}><div class="stack">${shown(pages, list)}</div><//>`;
}

/** @param {number} dayMs */
function dayName(dayMs) {
  if (dayMs === midnight(Date.now())) return "Today";
  return dayMs === midnight(Date.now(), -1) ? "Yesterday" : fullDay(dayMs);
}
