// Telling whether two SMILES are the same ion, as chemistry/ions.py does: by the bare skeleton with each
// carbon's hydrogens, the number of other hydrogens and the charge. So resonance forms are alike.
"use strict";

const SMILES_TOKEN =
  /\[(?<isotope>\d*)(?<symbol>[A-Z][a-z]?|se|as|[bcnops])@{0,2}(?<h>H\d?)?(?<charge>[+-]\d|\+*|-*)(?::\d+)?\]|(?<bare>Cl|Br|[BCNOPSFIbcnops])|(?<ring>%\d\d|\d)|(?<mark>[-=#:/\\().])/gy;
const VALENCES = { B: [3], C: [4], N: [3, 5], O: [2], P: [3, 5], S: [2, 4, 6] };
const BOND_ORDERS = { "=": 2, "#": 3 };

/** The atoms, each with its `neighbours`; null if the text is no SMILES. */
function readSmiles(text) {
  const tokens = [...text.matchAll(SMILES_TOKEN)];
  if (tokens.map(([token]) => token).join("") !== text) return null;
  const [atoms, branches, rings] = [[], [], new Map()];
  let [last, order] = [null, 1];
  const bond = (one, other, size) => {
    one.neighbours.push(other);
    other.neighbours.push(one);
    one.bonds += size;
    other.bonds += size;
  };
  for (const { groups } of tokens) {
    const { ring, mark } = groups;
    if (!ring && !mark) {
      const atom = { ...groups, neighbours: [], bonds: 0 };
      if (last) bond(last, atom, order);
      atoms.push((last = atom));
    } else if (!last) return null;
    else if (ring && !rings.has(ring)) rings.set(ring, [last, order]);
    else if (ring) {
      bond(rings.get(ring)[0], last, Math.max(order, rings.get(ring)[1]));
      rings.delete(ring);
    } else if (mark === "(") branches.push(last);
    else if (mark === ")" && !(last = branches.pop())) return null;
    else if (mark === ".") last = null;
    order = BOND_ORDERS[mark] ?? 1;
  }
  if (!last || branches.length || rings.size || order > 1) return null;
  atoms.forEach(completeAtom);
  return withoutHydrogens(atoms);
}

function completeAtom(atom) {
  const symbol = atom.bare ?? atom.symbol;
  const name = symbol[0].toUpperCase() + symbol.slice(1);
  const isAromatic = name !== symbol;
  const valences = (VALENCES[name] ?? [1]).slice(0, isAromatic ? 1 : undefined);
  const used = atom.bonds + Number(isAromatic);
  const implied = (valences.find((valence) => valence >= used) ?? used) - used;
  const sign = atom.charge?.startsWith("-") ? -1 : 1;
  atom.name = (atom.isotope ?? "") + name;
  atom.hydrogens = atom.bare ? implied : atom.h ? Number(atom.h.slice(1) || 1) : 0;
  atom.charge = sign * (Number(atom.charge?.[1]) || (atom.charge ?? "").length);
}

function withoutHydrogens(atoms) {
  const isKept = (atom) => atom.name !== "H" || atom.neighbours.length !== 1;
  for (const atom of atoms.filter(isKept)) {
    atom.hydrogens += atom.neighbours.filter((other) => !isKept(other)).length;
    atom.neighbours = atom.neighbours.filter(isKept);
  }
  return atoms.filter(isKept);
}

/** Each connected part of a SMILES: {atoms, charge, summary}. Unlike summaries are unlike ions. */
function smilesParts(text) {
  const left = new Set(readSmiles(text) ?? []);
  const parts = [];
  for (const first of left) {
    // In this order every atom but the first has a neighbour before it.
    const reached = new Set([first]);
    for (const atom of reached) atom.neighbours.forEach((other) => reached.add(other));
    const atoms = [...reached];
    for (const atom of atoms) {
      left.delete(atom);
      atom.kind = `${atom.name}${atom.name === "C" ? `H${atom.hydrogens}` : ""}/${atom.neighbours.length}`;
    }
    const total = (name) => atoms.reduce((sum, atom) => sum + atom[name], 0);
    const kinds = atoms.map((atom) => atom.kind).sort();
    parts.push({
      atoms,
      charge: total("charge"),
      summary: `${kinds} ${total("hydrogens")} ${total("charge")}`,
    });
  }
  return parts;
}

function isSameIon(one, other) {
  if (one.summary !== other.summary) return false;
  const [partner, taken] = [new Map(), new Set()];
  const matchFrom = (place) => {
    const atom = one.atoms[place];
    if (!atom) return true;
    const anchors = atom.neighbours.filter((x) => partner.has(x)).map((x) => partner.get(x));
    const fits = (x) =>
      x.kind === atom.kind &&
      !taken.has(x) &&
      anchors.every((anchor) => x.neighbours.includes(anchor));
    for (const candidate of (anchors[0]?.neighbours ?? other.atoms).filter(fits)) {
      partner.set(atom, candidate);
      taken.add(candidate);
      // Without a limit, the many like branches of a large ion could be tried in every order.
      if (steps++ < 20_000 && matchFrom(place + 1)) return true;
      partner.delete(atom);
      taken.delete(candidate);
    }
    return false;
  };
  let steps = 0;
  return matchFrom(0);
}
