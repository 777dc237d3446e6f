// The present, kept up to date for as long as the app is open.

import { useEffect, useState } from "../vendor/preact-hooks.js";
import { ApiError, pause } from "./client.js";
import { POLL_MS, polled, streamed, TRAIL_MS } from "./feeds.js";
import { alertEvents } from "./health.js";

/** @import { Alert, Frame, Sample } from "./types.js" */
/** @import { Wanted } from "./feeds.js" */

/**
 * @typedef {object} Live
 * @property {Frame} [frame] the newest, once one has come
 * @property {string} [key] what that frame was asked for
 * @property {number} receivedMs when it came, by this browser's clock
 * @property {Sample[]} trail the half hour up to the newest sample
 * @property {ApiError} [problem] why nothing is coming
 */

const RECONNECT_MS = 2000;
/** @type {Live} */
const NOTHING = { receivedMs: 0, trail: [] };

/** @param {boolean} edge @param {Wanted | undefined} wanted @returns {Live} */
export function useLive(edge, wanted) {
  const [live, setLive] = useState(NOTHING);
  const key = JSON.stringify(wanted);

  useEffect(() => {
    if (!key) return;
    const stop = new AbortController();
    (async () => {
      while (!stop.signal.aborted) {
        let problem = new ApiError("The connection was closed.", "unreachable", 0);
        try {
          for await (const frame of (edge ? streamed : polled)(JSON.parse(key), stop.signal)) {
            if (!stop.signal.aborted) setLive((before) => advanced(before, frame, key));
          }
        } catch (error) {
          if (error instanceof ApiError) problem = error;
        }
        // What a revoked carer was last shown goes from their screen too.
        const revoked = problem.code === "forbidden";
        if (!stop.signal.aborted)
          setLive((before) => ({ ...(revoked ? NOTHING : before), problem }));
        await pause(edge ? RECONNECT_MS : POLL_MS);
      }
    })();
    return () => stop.abort();
  }, [edge, key]);

  useAnswers((answered) =>
    setLive(({ frame, ...rest }) => ({
      ...rest,
      frame: frame && { ...frame, alerts: replaced(frame.alerts, answered) },
    })),
  );

  if (live.key === key) return live;
  // Until the new feed speaks, the same person's alerts stay up, and no readings do.
  const samePerson = JSON.parse(live.key ?? "{}").userId === wanted?.userId;
  const frame = samePerson && live.frame ? { ...live.frame, state: undefined } : undefined;
  return { frame, receivedMs: live.receivedMs, trail: [], problem: live.problem };
}

/** @param {Live} before @param {Frame} frame @param {string} key @returns {Live} */
function advanced(before, frame, key) {
  let trail = frame.restart || before.key !== key ? [] : before.trail;
  const newest = frame.samples.at(-1);
  if (newest) {
    trail = [...trail, ...frame.samples].filter((s) => s.timestamp >= newest.timestamp - TRAIL_MS);
  }
  const alerts = frame.alerts ?? before.frame?.alerts;
  return { frame: { ...frame, alerts }, key, receivedMs: Date.now(), trail };
}

/** The time by which stored alerts are snoozed: a running monitor's, or else the server's.
 * @param {Live} live */
export function serverNow({ frame, receivedMs }) {
  return frame ? frame.nowMs + Date.now() - receivedMs : Date.now();
}

/** The time on the readings' clock, which in a replay is not the present. @param {Live} live */
export function readingsNow(live) {
  const state = live.frame?.state;
  return state?.nowMs ? state.nowMs + Date.now() - live.receivedMs : serverNow(live);
}

/** @param {(alert: Alert) => void} listener called whenever this page answers an alert */
export function useAnswers(listener) {
  useEffect(() => {
    const heard = (/** @type {Event} */ event) =>
      listener(/** @type {CustomEvent} */ (event).detail);
    alertEvents.addEventListener("answered", heard);
    return () => alertEvents.removeEventListener("answered", heard);
  }, [listener]);
}

/** @param {Alert[]} alerts @param {Alert} changed */
function replaced(alerts, changed) {
  return alerts.map((alert) => (alert.id === changed.id ? changed : alert));
}
