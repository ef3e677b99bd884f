// What is found of one state, as in states.py.
"use strict";

/** Numbers are in ln of SI, or in SI for a property that can be negative or is in kelvin. */
class MixingFound {
  centre = NaN;
  /** The standard error of what mixing does. */
  spread = 0;
  /** Half the 95 % interval that comes from the pure components. */
  doubt = 0;
  refusal = "";
  /** Why it is outside the domain. */
  limits = [];
  remarks = [];
  /** The MixingPair that gave it. */
  pair = null;
  /** Rows with the `dois` and `paper_ids` that it rests on. */
  sources = [];
  isMeasured = false;
  hasMeasuredEnds = true;

  /** As `notes.join`, which leaves out a text only if it repeats all that came before. */
  static joined(...parts) {
    const isNew = (texts, more) => more.length && more.join("; ") !== texts.join("; ");
    return parts
      .map((part) => [part].flat().filter(Boolean))
      .reduce((texts, more) => (isNew(texts, more) ? [...texts, ...more] : texts), []);
  }

  /** Here and below, a false or empty reason is none. */
  refuse(why) {
    this.refusal ||= why || "";
  }

  restrict(why) {
    if (why) this.limits = MixingFound.joined(this.limits, why);
  }

  mention(what) {
    if (what) this.remarks = MixingFound.joined(this.remarks, what);
  }

  /** Takes on what is said of a pure component. */
  restOn(end) {
    this.refuse(Number.isNaN(end.ln) && end.limit);
    this.restrict(end.limit);
    this.sources.push(...end.sources);
  }
}
