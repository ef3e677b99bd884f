// The files that explorer/mixing writes. The scripts beside this are twins of mixtures/modelling, for
// binaries, to which tests/test_site_mixing.py holds them. Each defines one name. What is missing is NaN.
"use strict";

const MixingData = (() => {
  const kept = new Map();

  /** What `make` gives, once for each key. A failure is not kept, so that it can be tried again. */
  function once(key, make) {
    if (!kept.has(key)) {
      const made = make();
      kept.set(key, made);
      made.catch(() => kept.delete(key));
    }
    return kept.get(key);
  }

  /** A constant that Python has renamed must stop the answer, and not silence a warning. */
  function strict(constants) {
    const get = (target, name) => {
      if (!(name in target)) throw new Error(`the site lacks the constant ${name}`);
      return target[name];
    };
    return new Proxy(constants, { get });
  }

  /** Until this is done, `rules` and `constants` are not there. */
  function ready() {
    return once("rules", async () => {
      const [{ constants, ...rules }, index] = await Promise.all([
        load("mixing/rules"),
        load("mixing/index"),
      ]);
      const modules = Object.entries(constants).map(([name, own]) => [name, strict(own)]);
      data.rules = rules;
      data.constants = strict(Object.fromEntries(modules));
      data.listed = new Map(index.map((item) => [item.id, item]));
    });
  }

  function component(id) {
    return once(id, async () => ({ ...data.listed.get(id), ...(await load(`mixing/of/${id}`)) }));
  }

  /** A salt's rows of `pairs`, `limits` or `fits` under one key. */
  function rows(salt, table, key) {
    const names = data.rules.columns[table];
    const named = (cells) => Object.fromEntries(names.map((name, place) => [name, cells[place]]));
    const own = salt[table][key] ?? [];
    // They come as lists, which take less room, and are named when first asked for.
    return Array.isArray(own[0]) ? (salt[table][key] = own.map(named)) : own;
  }

  /** As Python's format `.Ng`. */
  function general(number, digits) {
    const [mantissa, power] = number.toExponential(digits - 1).split("e");
    if (power >= -4 && power < digits) return figure(number, digits);
    return `${Number(mantissa)}e${power[0]}${power.slice(1).padStart(2, "0")}`;
  }

  /** A text of wording.py, filled in. */
  function say(name, fields = {}) {
    return data.constants.wording[name].replace(
      /\{(\w+)(:\.?(\d*)g)?\}/g,
      (_, key, format, digits) =>
        format ? general(fields[key], Number(digits || 6)) : fields[key],
    );
  }

  const data = { once, ready, component, rows, say };
  return data;
})();
