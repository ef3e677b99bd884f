// Finding liquids by any name. Exact matches follow the SQL macro liquid(); near ones come after.
"use strict";

let catalogReady;

/** `liquids` are those of the table `liquids`. `everyLiquid` adds those known only in mixtures. */
async function loadCatalog() {
  const data = await load("catalog");
  return (catalogReady ??= indexed(data));
}

function indexed({ liquids, inMixturesOnly, ions, ambiguous, products, characters, rewrites }) {
  const [from, to] = characters;
  const patterns = rewrites.map(([old, flags, replacement]) => [
    new RegExp(old, flags),
    replacement,
  ]);
  const keyOf = (text) => {
    const translated = text.replace(/[^ -~]/g, (letter) => to[from.indexOf(letter)] ?? letter);
    return patterns.reduce((key, rewrite) => key.replace(...rewrite), translated).toLowerCase();
  };
  const ionsByKey = new Map();
  for (const [id, ion] of Object.entries(ions)) {
    for (const key of ion.keys) ionsByKey.set(key, [...(ionsByKey.get(key) ?? []), id]);
  }
  for (const liquid of inMixturesOnly) liquid.isInMixturesOnly = true;
  const everyLiquid = [...liquids, ...inMixturesOnly];
  for (const liquid of everyLiquid) {
    liquid.keys.push(keyOf(liquid.label), keyOf(liquid.name));
    liquid.text = [...liquid.keys, liquid.formula.toLowerCase()].join(" ").replaceAll("|", "");
  }
  const known = new Map(products.known);
  const casIn = (text) => text.match(new RegExp(`^(?:${products.cas})$`, "i"))?.[1];
  const productKey = (text) => keyOf(text).replace(new RegExp(`™|${products.filler}`, "g"), "");
  return {
    ...{ liquids, everyLiquid, ions, ionsByKey, keyOf, casIn },
    byId: new Map(everyLiquid.map((liquid) => [liquid.id, liquid])),
    ambiguous: new Map(ambiguous),
    productOf: (text) => known.get(casIn(text) ?? productKey(text)),
  };
}

/** The cation and anion that a key spells, as "cation anion", with the aliases that say so. */
function ionPairs({ ions, ionsByKey }, key) {
  const pairs = new Map();
  if (ionsByKey.has(key)) return pairs;
  for (let cut = 1; cut < key.length; cut++) {
    const head = key.slice(0, cut);
    const rest = key.slice(cut).replace(/^\|/, "");
    for (const cation of ionsByKey.get(head) ?? []) {
      // A count may stand before a doubly charged anion, or after the anion of such a cation.
      const readings = [[rest, () => true]];
      readings.push([rest.slice(1), (anion) => ions[anion].charge === -rest[0]]);
      readings.push([rest.slice(0, -1), () => ions[cation].charge === +rest.at(-1)]);
      for (const [tail, fits] of readings) {
        for (const anion of (ionsByKey.get(tail) ?? []).filter(fits)) {
          pairs.set(`${cation} ${anion}`, [head, tail]);
        }
      }
    }
  }
  return pairs;
}

/** For a SMILES of ions, the id of each, or undefined where it is not stored. Otherwise empty. */
function ionsInSmiles(catalog, text) {
  const parts = text.includes("[") ? smilesParts(text) : [];
  if (!parts.every((part) => part.charge)) return [];
  const stored = Object.entries(catalog.ions);
  const isIt = (ion, part) =>
    ion.charge === part.charge &&
    (ion.parts ??= smilesParts(ion.smiles)).length === 1 &&
    isSameIon(part, ion.parts[0]);
  return parts.map((part) => stored.find(([, ion]) => isIt(ion, part))?.[0]);
}

/** Whether the liquid is these ions, and in this ratio. */
function isMadeOf(catalog, liquid, ids) {
  if (!ids.includes(liquid.cation) || !ids.includes(liquid.anion) || ids.includes(undefined))
    return false;
  const own = ionsInSmiles(catalog, liquid.structures[0]);
  const share = (list, id) => list.filter((item) => item === id).length / list.length;
  return [...own, ...ids].every((id) => share(own, id) === share(ids, id));
}

/**
 * `named` are the liquids that the text means, and `found` has them and then the near matches.
 * `doubts` say how else it could be read, and `remarks` what the user should know of the match or miss.
 */
function search(catalog, text) {
  const key = catalog.keyOf(text);
  const pairs = ionPairs(catalog, key);
  const drawn = ionsInSmiles(catalog, text);
  const matching = (...tests) => new Set(tests.flatMap((test) => catalog.everyLiquid.filter(test)));
  const holds = (liquid, ids) => ids?.includes(liquid.cation) || ids?.includes(liquid.anion);
  const [product, caveat] = catalog.productOf(text) ?? [];
  const named = new Set([
    ...matching(
      (liquid) => liquid.id === text || liquid.structures.includes(text),
      (liquid) => isMadeOf(catalog, liquid, drawn),
      (liquid) => pairs.has(`${liquid.cation} ${liquid.anion}`),
      // A structure's brackets matter, and the key has lost them.
      (liquid) =>
        drawn.length < 2 && (liquid.keys.includes(key) || liquid.formula.toLowerCase() === key),
    ),
    ...(product ? search(catalog, product).named : []),
  ]);
  const words = text.split(/\s+/).flatMap((word) => catalog.keyOf(word).split("|"));
  const hasWord = (liquid, word) =>
    holds(liquid, catalog.ionsByKey.get(word)) || liquid.text.includes(word);
  const alone = catalog.ionsByKey.get(key) ?? (drawn.length === 1 ? drawn : []);
  const sharing = named.size
    ? []
    : [...[...pairs.keys()].flatMap((pair) => pair.split(" ")), ...drawn];
  const near = matching(
    (liquid) => holds(liquid, alone),
    (liquid) => sharing.includes(liquid.cation),
    (liquid) => key && words.every((word) => hasWord(liquid, word)),
    (liquid) => sharing.includes(liquid.anion),
  );
  const doubts = [...new Set([key, ...[...pairs.values()].flat()])]
    .filter((alias) => catalog.ambiguous.has(alias))
    .map((alias) => `“${alias.replace("?", "")}” could be ${catalog.ambiguous.get(alias)}.`);
  const isIon = alone.some(Boolean);
  const remarks = [
    product && `${text} is ${product}${caveat && ` (${caveat})`}.`,
    !named.size && !isIon && whyNotFound(catalog, text, { pairs, drawn, product }),
  ];
  return {
    named,
    found: [...new Set([...named, ...near])],
    doubts,
    isIon,
    remarks: remarks.filter(Boolean),
  };
}

/** It claims no more than the page can know: `ildb resolve` reads far more than it does. */
function whyNotFound(catalog, text, { pairs, drawn, product }) {
  const estimated = "is not stored. The command “ildb predict” estimates its properties.";
  if (product) return `That liquid ${estimated}`;
  if (pairs.size === 1) {
    const labels = [...pairs.keys()][0].split(" ").map((id) => catalog.ions[id].label);
    return `The salt of ${labels.join(" and ")} ${estimated}`;
  }
  const unread = "The liquid may still be stored: search by its ions, or ask “ildb resolve”.";
  if (catalog.casIn(text)) return `This CAS number is not in the page's short list. ${unread}`;
  if (drawn.length || (/[.=#]/.test(text) && smilesParts(text).length > 1)) {
    const how = "“ildb resolve” also reads an acid with a base, and a complex drawn in parts.";
    return `No stored liquid has the ions of this SMILES as they are written. ${how}`;
  }
  return `No stored liquid goes by exactly this name here. ${unread}`;
}
