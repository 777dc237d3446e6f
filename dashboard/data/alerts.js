// What an alert is called, and where it stands.

import { words } from "./format.js";

/** @import { Alert, Severity } from "./types.js" */

/** @type {Record<string, string>} */
const TITLES = {
  heart_rate: "Unusual heart rate",
  irregular: "Uneven heart rate",
  spo2: "Low blood oxygen",
  resting_trend: "Resting heart rate has changed",
  fall: "Possible fall",
  sedentary: "Time to move",
  no_signal: "No signal",
};

/** @type {Record<Severity, { rank: number, label: string, tone: string, icon: string }>} */
export const SEVERITIES = {
  INFO: { rank: 0, label: "Info", tone: "info", icon: "info" },
  WARNING: { rank: 1, label: "Warning", tone: "warning", icon: "warning" },
  CRITICAL: { rank: 2, label: "Critical", tone: "critical", icon: "critical" },
};

/** @param {Alert} alert */
export function title({ kind }) {
  return TITLES[kind] ?? words(kind);
}

/** Whether it asks for an answer now. `Alert.is_open` in health_protocol says the same.
 * @param {Alert} alert @param {number} nowMs */
export function isOpen({ response, clearedAtMs, severity, respondByMs = 0 }, nowMs) {
  if (response.acknowledgedAtMs !== undefined || response.genuine === false) return false;
  // A fall's countdown runs on through a snooze or a mark as real, so it must stay in sight.
  const countingDown = respondByMs > nowMs;
  if ((response.snoozedUntilMs ?? 0) > nowMs && !countingDown) return false;
  // Ended or marked real, it goes on paging carers.
  if (severity === "CRITICAL") return true;
  return clearedAtMs === undefined && (countingDown || !response.genuine);
}

/** @param {Alert} alert @param {number} nowMs */
export function standing(alert, nowMs) {
  const { genuine, acknowledgedAtMs, snoozedUntilMs } = alert.response;
  if (isOpen(alert, nowMs)) return "Open";
  if (genuine !== undefined) return genuine ? "Marked real" : "False alarm";
  if ((snoozedUntilMs ?? 0) > nowMs) return "Snoozed";
  return acknowledgedAtMs === undefined ? "Ended" : "Acknowledged";
}

/** The most severe first, then the newest. @param {Alert} a @param {Alert} b */
export function byUrgency(a, b) {
  return SEVERITIES[b.severity].rank - SEVERITIES[a.severity].rank || b.timestampMs - a.timestampMs;
}

/** Each episode's most severe alert, which speaks for it. @param {Alert[]} alerts */
export function episodes(alerts) {
  const mildestFirst = alerts.toSorted((a, b) => byUrgency(b, a));
  const worst = new Set(new Map(mildestFirst.map((alert) => [alert.episodeId, alert])).values());
  return alerts.filter((alert) => worst.has(alert));
}

/** When to mark a chart. Reminders to move are too many. @param {Alert[]} alerts */
export function markedTimes(alerts) {
  return alerts.filter(({ kind }) => kind !== "sedentary").map(({ timestampMs }) => timestampMs);
}
