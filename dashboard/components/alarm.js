// Open alerts, on top of whichever screen is showing: seen, heard, and answered in one touch.

import { byUrgency, episodes, isOpen, SEVERITIES, title } from "../data/alerts.js";
import { clock, dayAndClock, MINUTE_MS, midnight } from "../data/format.js";
import { answerAlert } from "../data/health.js";
import { readingsNow, serverNow } from "../data/live.js";
import { isAudible, play, setMuted } from "../data/sound.js";
import { Dialog, IconButton } from "./forms.js";
import { Icon } from "./icon.js";
import { currentRoute, link } from "./route.js";
import { Outcome } from "./states.js";
import { html, useAction, useApp, useEffect, useInterval, useState, useTick } from "./view.js";

/** @import { Alert } from "../data/types.js" */
/** @import { App } from "./view.js" */
/** @typedef {{ alert: Alert, userId?: string, name?: string, rehearsed?: boolean }} Raised */

const REPEAT_CRITICAL_MS = 4000;
// After this, a reminder to get up is no longer worth an interruption.
const INFO_SHOWN_MS = 30 * MINUTE_MS;

/** @type {Set<string>} */
const sounded = new Set();

/** Most urgent first. @param {App} app @returns {Raised[]} */
export function openAlerts({ live, wearers, userId }) {
  const nowMs = serverNow(live);
  const others = wearers.value ?? [];
  const name = others.find((wearer) => wearer.userId === userId)?.name;
  const state = live.frame?.state;
  /** @type {Raised[]} */
  const raised = [
    ...episodes(live.frame?.alerts ?? []).map((alert) => ({ alert, userId, name })),
    ...episodes(state && !state.stored ? state.alerts : []).map((alert) => ({
      alert,
      rehearsed: true,
    })),
    ...others.flatMap(({ latestAlert: alert, ...wearer }) =>
      alert && wearer.openAlerts && wearer.userId !== userId ? [{ alert, ...wearer }] : [],
    ),
  ];
  return raised
    .filter(({ alert }) => isOpen(alert, nowMs))
    .filter(
      ({ alert }) =>
        alert.severity !== "INFO" || alert.timestampMs > readingsNow(live) - INFO_SHOWN_MS,
    )
    .sort(
      (a, b) => Number(a.rehearsed ?? 0) - Number(b.rehearsed ?? 0) || byUrgency(a.alert, b.alert),
    );
}

export function Alarm() {
  const app = useApp();
  const action = useAction();
  const [dismissed, setDismissed] = useState(/** @type {string[]} */ ([]));
  useTick();
  const open = openAlerts(app).filter((r) => !(r.rehearsed && dismissed.includes(r.alert.id)));
  const nowMs = readingsNow(app.live);
  const falling = open.find(({ alert, userId }) => !userId && (alert.respondByMs ?? 0) > nowMs);
  useSound(open, falling);
  // An alert's own screen has its answers already.
  const first = falling ?? open.find(({ alert }) => alert.id !== currentRoute().detail);
  if (!first) return null;

  const { alert, userId, name, rehearsed } = first;
  const acknowledge = () =>
    rehearsed
      ? setDismissed([...dismissed, alert.id])
      : action.run(() => answerAlert(userId, alert.id, "acknowledge"));
  const heading = `${rehearsed ? "Replay: " : ""}${name ? `${name}: ` : ""}${title(alert)}`;

  if (falling) {
    return html`
      <${Dialog} title=${heading}>
        <p class="countdown" role="timer">${Math.ceil(((alert.respondByMs ?? 0) - nowMs) / 1000)}</p>
        <p class="muted">${alert.message}</p>
        <${Outcome} action=${action} />
        <button type="button" class="primary large" onClick=${acknowledge}>I am OK: cancel the alert</button>
      <//>
    `;
  }
  const { tone, icon, label } = SEVERITIES[alert.severity];
  const address = link(`alerts/${alert.id}`, { for: userId });
  const details = [
    label,
    (alert.timestampMs < midnight(Date.now()) ? dayAndClock : clock)(alert.timestampMs),
    alert.clearedAtMs && "ended",
    open.length > 1 && `${open.length - 1} more`,
  ];
  function soundOn() {
    setMuted(false);
    play(alert.severity);
  }
  return html`
    <div class="banner slim alarm tone-${tone}">
      <${Icon} name=${icon} />
      <div class="row-text" role="alert">
        <strong>${rehearsed ? heading : html`<a href=${address}>${heading}</a>`}</strong>
        <span>${rehearsed ? alert.message : details.filter(Boolean).join(" · ")}</span>
        ${action.error && html`<${Outcome} action=${action} />`}
      </div>
      ${alert.severity !== "INFO" && !alert.clearedAtMs && !isAudible() && html`<${IconButton} icon="muted" label="Turn the sound on" onClick=${soundOn} />`}
      <button type="button" class="primary" onClick=${acknowledge}>Acknowledge</button>
    </div>
  `;
}

/** @param {Raised} raised */
const soundKey = ({ userId, alert }) => `${userId} ${alert.id}`;
const playCritical = () => play("CRITICAL");

/** Once for each alert, on top or not; over and over while a real, critical one lasts unanswered.
 * @param {Raised[]} open most urgent first @param {Raised | undefined} falling */
function useSound(open, falling) {
  /** @param {Raised} raised */
  const severity = (raised) => (raised === falling ? "CRITICAL" : raised.alert.severity);
  useEffect(() => {
    const unheard = open.filter((raised) => !sounded.has(soundKey(raised)));
    if (unheard.length) play(severity(unheard.find((raised) => raised === falling) ?? unheard[0]));
    for (const raised of unheard) sounded.add(soundKey(raised));
  }, [open.map(soundKey).join()]);
  const repeats = open.some(
    (raised) => severity(raised) === "CRITICAL" && !raised.rehearsed && !raised.alert.clearedAtMs,
  );
  useInterval(repeats ? playCritical : undefined, REPEAT_CRITICAL_MS);
}
