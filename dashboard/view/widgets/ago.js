// How long ago something was, in words.

const UNITS = { year: 31_557_600, month: 2_629_800, day: 86_400, hour: 3600, minute: 60 };

/** `moment` is in milliseconds since 1970. One that is ahead of this clock has only just been. */
export function ago(moment) {
  const seconds = (Date.now() - moment) / 1000;
  const unit = Object.keys(UNITS).find((each) => seconds >= UNITS[each]);
  return unit ? new Intl.RelativeTimeFormat("en").format(-Math.floor(seconds / UNITS[unit]), unit) : "just now";
}
