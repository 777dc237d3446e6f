// What stands in for content that is loading, missing or out of reach.

import { Icon } from "./icon.js";
import { Badge } from "./layout.js";
import { html } from "./view.js";

/** @import { Children, Loaded } from "./view.js" */

/** @param {{ icon: string, title: string, tone?: string, actions?: Children,
 *   children?: Children }} props */
export function Empty({ icon, title, tone = "good", actions, children }) {
  return html`
    <section class="card empty wide">
      <${Badge} tone=${tone} icon=${icon} />
      <h2>${title}</h2>
      <p class="muted">${children}</p>
      ${actions && html`<div class="actions">${actions}</div>`}
    </section>
  `;
}

export function Loading() {
  return html`
    <div class="card loading wide" role="status">
      <span class="unseen">Loading</span><i /><i /><i />
    </div>
  `;
}

/** @param {{ error: Error, retry: () => void }} props */
function Failed({ error, retry }) {
  const again = html`<button type="button" onClick=${retry}>Try again</button>`;
  return html`
    <div role="alert" class="wide">
      <${Empty} icon="warning" tone="warning" title="That did not load" actions=${again}>
        ${sentence(error.message)}
      <//>
    </div>
  `;
}

/** Shows what was loaded, or why it is not there.
 * @template T @param {Loaded<T>} loaded @param {(value: T) => Children} show */
export function shown({ value, error, reload }, show) {
  if (error) return html`<${Failed} error=${error} retry=${reload} />`;
  return value === undefined ? html`<${Loading} />` : show(value);
}

/** How something that a person asked for turned out.
 * @param {{ action: { error?: Error, done?: boolean }, done?: string }} props */
export function Outcome({ action, done }) {
  if (action.error) {
    return html`
      <p class="outcome tone-critical" role="alert">
        <${Icon} name="warning" />${sentence(action.error.message)}
      </p>
    `;
  }
  return html`
    <p class="outcome tone-good" role="status">
      ${action.done && done ? html`<${Icon} name="check" />${done}` : null}
    </p>
  `;
}

/** @param {string} text */
export function sentence(text) {
  const capital = text.startsWith("vitaledge") ? text : text.replace(/^./, (c) => c.toUpperCase());
  return /[.!?]$/.test(capital) ? capital : `${capital}.`;
}
