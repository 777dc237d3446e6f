// Forms, their fields, and the dialog that asks before something cannot be undone.

import { Icon } from "./icon.js";
import { Outcome } from "./states.js";
import { html, useAction, useEffect, useRef, useState } from "./view.js";

/** @import { Children } from "./view.js" */

/**
 * @param {{ submit: string, done?: string, danger?: boolean, beside?: Children, children?: Children,
 *   onSubmit: (values: Record<string, string>) => Promise<unknown> }} props
 */
export function Form({ submit, done, danger, beside, onSubmit, children }) {
  const action = useAction();
  /** @param {SubmitEvent & { currentTarget: HTMLFormElement }} event */
  function submitted(event) {
    event.preventDefault();
    const entries = [...new FormData(event.currentTarget)];
    action.run(() => onSubmit(Object.fromEntries(entries.map(([name, v]) => [name, String(v)]))));
  }
  return html`
    <form class="stack" onSubmit=${submitted} onInput=${action.reset}>
      ${children}
      <${Outcome} action=${action} done=${done} />
      <div class="actions">
        <button class=${danger ? "danger" : "primary"} aria-busy=${action.busy}>${submit}</button>
        ${beside}
      </div>
    </form>
  `;
}

/** @param {{ label: string, name: string, hint?: string, [attribute: string]: unknown }} props */
export function Field({ label, name, hint, ...input }) {
  return html`
    <div class="field">
      <label for="field-${name}">${label}</label>
      <input id="field-${name}" name=${name} required aria-describedby=${hint && `hint-${name}`} ...${input} />
      ${hint && html`<p class="note" id="hint-${name}">${hint}</p>`}
    </div>
  `;
}

/** A six-digit code. Apps show it, and people paste it, with a space in the middle.
 * @param {{ label: string, name: string, hint?: string }} props */
export function CodeField(props) {
  /** @param {Event & { currentTarget: HTMLInputElement }} event */
  function dropSpaces({ currentTarget }) {
    if (/\s/.test(currentTarget.value))
      currentTarget.value = currentTarget.value.replace(/\s/g, "");
  }
  return html`<${Field} ...${props} inputmode="numeric" autocomplete="one-time-code" pattern="[0-9]{6}"
    title="Six digits" onInput=${dropSpaces} />`;
}

/** @param {{ label: string, name: string, unit: string, hint?: string,
 *   [attribute: string]: unknown }} props */
export function NumberField({ label, name, unit, hint, ...input }) {
  return html`
    <label class="setting">
      <span class="row-text"><strong>${label}</strong><span class="note">${hint}</span></span>
      <input type="number" inputmode="decimal" name=${name} required ...${input} />
      <span class="unit">${unit}</span>
    </label>
  `;
}

/** @param {{ label: string, hint?: string, [attribute: string]: unknown }} props */
export function Switch({ label, hint, ...input }) {
  return html`
    <label class="setting">
      <span class="row-text"><strong>${label}</strong><span class="note">${hint}</span></span>
      <input type="checkbox" role="switch" ...${input} />
    </label>
  `;
}

/** @param {{ label: string, choices: Record<string, string>, chosen?: string,
 *   onChoose: (choice: string) => void }} props */
export function Choices({ label, choices, chosen, onChoose }) {
  return html`
    <div class="choices" role="group" aria-label=${label}>
      ${Object.entries(choices).map(
        ([choice, text]) => html`
          <button type="button" aria-pressed=${choice === chosen} onClick=${() => onChoose(choice)}>
            ${text}
          </button>
        `,
      )}
    </div>
  `;
}

/** @param {{ icon: string, label: string, [attribute: string]: unknown }} props */
export function IconButton({ icon, label, ...button }) {
  return html`
    <button type="button" class="round" aria-label=${label} title=${label} ...${button}>
      <${Icon} name=${icon} />
    </button>
  `;
}

/** Without `onClose` it stays until it is answered.
 * @param {{ title: string, onClose?: () => void, children?: Children }} props */
export function Dialog({ title, onClose, children }) {
  const dialog = useRef(/** @type {HTMLDialogElement | null} */ (null));
  useEffect(() => {
    const opener = /** @type {HTMLElement | null} */ (document.activeElement);
    dialog.current?.showModal();
    return () => void setTimeout(() => opener?.focus());
  }, []);
  return html`
    <dialog ref=${dialog} role="alertdialog" aria-label=${title}
      onClose=${onClose ?? (() => dialog.current?.showModal())}>
      <div class="stack"><h2>${title}</h2>${children}</div>
    </dialog>
  `;
}

/** A button that asks first. `action` names the button that goes ahead.
 * @param {{ label: string, question: string, action: string, children?: Children,
 *   onConfirm: () => Promise<unknown> }} props */
export function Confirm({ label, question, action, onConfirm, children }) {
  const [asking, setAsking] = useState(false);
  const close = () => setAsking(false);
  const cancel = html`<button type="button" autofocus onClick=${close}>Cancel</button>`;
  return html`
    <button type="button" class="cautious" onClick=${() => setAsking(true)}>${label}</button>
    ${
      asking &&
      html`
      <${Dialog} title=${question} onClose=${close}>
        <${Form} submit=${action} danger beside=${cancel} onSubmit=${() => onConfirm().then(close)}>
          ${children}
        <//>
      <//>
    `
    }
  `;
}

/** Something to pass on, such as a code. @param {{ label: string, text: string }} props */
export function Copyable({ label, text }) {
  const action = useAction();
  const copy = () => action.run(() => navigator.clipboard.writeText(text));
  return html`
    <div class="copyable" role="group" aria-label=${label}>
      <code>${text}</code>
      ${
        navigator.clipboard &&
        html`
        <button type="button" onClick=${copy}>${action.done ? "Copied" : "Copy"}</button>
      `
      }
    </div>
  `;
}
