// A system's values, from the lines that mixtures/series.py writes, as points and as a table.
"use strict";

const MIXTURE_PHASES = ["liquid", "second_liquid", "gas"];
const EQUILIBRIA = ["gas_solubility", "vle", "lle", "sle"];

/** In SI, but for pressures in MPa. What is not known is NaN, or null for a whole phase. */
function seriesValues({ lines, ...shared }, nComponents) {
  return lines.split("\n").map((text) => {
    const [id, state, ...fields] = text.split(",");
    const numbers = Array.from({ length: 14 }, (_, place) => parseFloat(fields[place]));
    const [t, p, partial, value, u] = numbers;
    const phases = MIXTURE_PHASES.map((phase, place) => {
      const x = numbers.slice(5 + 3 * place, 5 + 3 * place + nComponents);
      return [phase, x.some(Number.isFinite) ? x : null];
    });
    const [fractions, stated] = [Object.fromEntries(phases), fields.slice(14).join(",")];
    return {
      reasons: "",
      ...shared,
      id,
      state: state || id,
      t,
      p,
      partial,
      value,
      u,
      fractions,
      stated,
    };
  });
}

/** What is plotted: a value, or a liquid of an equilibrium. `x` has its mole fractions. */
function mixturePoints(quantity, values) {
  if (!EQUILIBRIA.includes(quantity))
    return values.map((value) => ({ ...value, x: value.fractions[value.phase], values: [value] }));
  return [...groupBy(values, (value) => value.state).values()].flatMap((some) => {
    // A state is as good as the worst of its values.
    const worst = ["rejected", "suspect", "accepted"]
      .map((status) => some.find((value) => value.status === status))
      .find(Boolean);
    const reasons = [...new Set(some.map((value) => value.reasons).filter(Boolean))].join("; ");
    const known = ["liquid", "second_liquid"].filter((phase) => worst.fractions[phase]);
    return (known.length ? known : ["liquid"]).map((phase) => {
      return { ...worst, reasons, phase, x: worst.fractions[phase], values: some };
    });
  });
}

function isTieLine(point) {
  return Boolean(point.fractions?.liquid && point.fractions.second_liquid);
}

function massFractions(x, members) {
  const masses = x.map((fraction, place) => fraction * members[place].molarMass);
  const total = masses.reduce((a, b) => a + b);
  return masses.map((mass) => mass / total);
}

/** Such as "Density: 1201.7 ± 2 kg/m³". */
function reportedText(value, { members, axes }) {
  const { label, unit, factor } = axes[value.property];
  const of = value.subject === undefined ? "" : ` of ${members[value.subject].label}`;
  const where = value.phase === "liquid" ? "" : ` in the ${value.phase.replace("_", " ")}`;
  const doubt = value.u ? ` ± ${figure(value.u * factor, 2)}` : "";
  const isOfState = /temperature|pressure/.test(value.property);
  return `${label}${of}${isOfState ? "" : where}: ${figure(value.value * factor, 7)}${doubt} ${unit}`.trim();
}

function stateText(point, { members, ambientUpTo }) {
  const isCondensed = !["vle", "gas_solubility"].includes(point.kind);
  return [
    `${point.t} K`,
    (isCondensed ? point.p > ambientUpTo : point.p >= 0) && `${point.p} MPa`,
    point.partial >= 0 && `${point.partial} MPa of ${members[point.partialOf].label}`,
  ]
    .filter(Boolean)
    .join(", ");
}

/** The mole fractions of each phase, in the order of the system's name. */
function compositionTexts(point, { members }) {
  const phases = MIXTURE_PHASES.filter((phase) => point.fractions[phase]).map((phase) => {
    const x = point.fractions[phase].map((item) => (Number.isNaN(item) ? "?" : figure(item, 4)));
    return `${phase.replace("_", " ")}: ${x.join(", ")}`;
  });
  const solid = point.solid !== undefined && `solid: ${members[point.solid].label}`;
  return [...phases, solid, point.stated].filter(Boolean);
}

function fractionColumns(x, phase, members) {
  const columns = Object.entries({ mole: x, mass: massFractions(x, members) }).flatMap(
    ([basis, fractions]) =>
      members.map(({ label }, place) => [
        `${basis} fraction of ${label} in the ${phase.replace("_", " ")}`,
        Number(figure(fractions[place], 7)),
      ]),
  );
  return Object.fromEntries(columns);
}

/** A row for each value, with units in the headers. */
function valueRow(value, system) {
  const { members, axes, papers } = system;
  const { label, unit, factor } = axes[value.property];
  const row = {
    measurement_id: value.id,
    property: label,
    of: members[value.subject]?.label,
    phase: value.phase,
    value: Number(figure(value.value * factor, 7)),
    uncertainty: Number(figure(value.u * factor, 3)),
    unit,
    "temperature, K": value.t,
    "pressure, MPa": value.p,
    "pressure is assumed": value.isPressureAssumed,
  };
  if (value.partial >= 0)
    row[`partial pressure of ${members[value.partialOf].label}, MPa`] = value.partial;
  for (const phase of MIXTURE_PHASES.filter((name) => value.fractions[name]))
    Object.assign(row, fractionColumns(value.fractions[phase], phase, members));
  const { reference, doi } = papers[value.paper];
  return Object.assign(row, {
    solid: members[value.solid]?.label,
    "amounts as reported": value.stated,
    kind: value.kind,
    status: value.status,
    reasons: value.reasons,
    origin: value.origin,
    note: value.note,
    reference,
    doi,
  });
}

/** Every value of a panel. It is filled when it is first opened. */
function valueTable(values, system, fileName) {
  const summary = element("summary", {}, `Table of ${count(values.length, "value")}`);
  const details = element("details", { className: "values" }, summary);
  const columns = [
    ["Paper", (value) => system.papers[value.paper].short],
    ["Value", (value) => reportedText(value, system)],
    ["State", (value) => stateText(value, system)],
    ["Mole fractions", (value) => compositionTexts(value, system).join("; ") || value.note],
    ["Status", (value) => `${value.status}${value.reasons && `: ${value.reasons}`}`],
    ["Id, for ildb trace", (value) => element("code", {}, value.id)],
  ];
  details.ontoggle = () => {
    if (details.children.length > 1) return;
    const download = dataButton(fileName, () => values.map((value) => valueRow(value, system)));
    details.append(
      element("p", { className: "actions" }, download),
      longTable("Values", values, columns),
    );
  };
  return details;
}

function longTable(name, rows, columns) {
  const region = { className: "scroll long", tabIndex: 0, role: "region", ariaLabel: name };
  return element("div", region, tableOf(rows, columns));
}
