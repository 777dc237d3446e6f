// A list that the API gives a page at a time.

import { Outcome } from "./states.js";
import { html, useAction, useLoaded, useState } from "./view.js";

/** @import { Children, Loaded } from "./view.js" */

/**
 * Loads the first page. While there is another, `more` is the button that adds it.
 * @template T
 * @param {(cursor?: string) => Promise<{ items: T[], nextCursor?: string }>} load
 * @param {string} label of that button
 * @returns {Loaded<{ items: T[], more?: Children }>}
 */
export function usePages(load, label) {
  const first = useLoaded(() => load(), []);
  const [later, setLater] = useState(/** @type {Awaited<ReturnType<typeof load>>[]} */ ([]));
  const action = useAction();
  if (!first.value) return first;
  const pages = [first.value, ...later];
  const cursor = pages.at(-1)?.nextCursor;
  const next = () => action.run(async () => setLater([...later, await load(cursor)]));
  const more =
    cursor &&
    html`
      <div class="stack wide">
        <${Outcome} action=${action} />
        <button type="button" aria-busy=${action.busy} onClick=${next}>${label}</button>
      </div>
    `;
  return { ...first, value: { items: pages.flatMap((page) => page.items), more } };
}
