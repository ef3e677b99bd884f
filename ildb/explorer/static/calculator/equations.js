// The equation behind an answer, with its numbers, in lines that most languages can run.
"use strict";

function sumOf(terms) {
  const written = terms
    .filter(([coefficient]) => coefficient)
    .map(([coefficient, factor]) => `${figure(coefficient, 9)}${factor && ` * ${factor}`}`);
  return written.join(" + ").replaceAll("+ -", "- ") || "0";
}

function curveLines(name, c) {
  const zero = c.t_zero_k < 0 ? `+ ${-c.t_zero_k}` : `- ${c.t_zero_k}`;
  const x = {
    linear: "t",
    vogel: `(313.15 ${zero}) / (T ${zero}) - 1`,
    logarithmic: `log((T ${zero}) / (313.15 ${zero}))`,
  };
  const f = {
    tait: "log((215 * exp(-0.36 * t) + P) / (215 * exp(-0.36 * t) + 0.101325))",
    activation: "(P - 0.101325) / 100 * (313.15 / T)**2",
  };
  const lines = ["t = (T - 313.15) / 100", `x = ${x[c.t_equation]}`, `f = ${f[c.p_equation]}`];
  const terms = [
    [c.c0, ""],
    [c.c1, "x"],
  ];
  if ("c2" in c) {
    const bump = (centre) => `exp(-2 * (w${centre < 0 ? ` + ${-centre}` : ` - ${centre}`})**2)`;
    const squeeze = [
      [c.c10, ""],
      [c.c11, "s"],
      [c.c12, "s**2"],
      [c.c13, "r"],
      [c.c14, "r * s"],
    ];
    lines.push(
      "w = 1.63 * log(max(T - 150, 1) / 163.15)",
      "s = t / sqrt(1 + t**2 / 4)",
      "r = P / (P + 200)",
      `bumps = ${sumOf(BUMP_CENTRES.map((centre, n) => [c[`c${3 + n}`], bump(centre)]))}`,
      `squeeze = ${sumOf(squeeze)}`,
    );
    terms.push([c.c2, `(sqrt(1 + ${c.t_equation === "vogel" ? "x" : "t"}**2) - 1)`]);
  } else terms.push([c.c10, "f"]);
  const value = c.scale === "ln" ? "exp(z)" : "sqrt((1 + 2 * exp(z)) / (1 - exp(z)))";
  return [
    ...lines,
    `z = ${sumOf(terms)}${"c2" in c ? " + bumps + squeeze * f" : ""}`,
    `${name} = ${value}`,
  ];
}

function correlationLines(name, c) {
  const powers = (letter, variable) =>
    [0, 1, 2, 3].map((n) => [
      c[`${letter}${n}`],
      ["", variable, `${variable}**${n}`][Math.min(n, 2)],
    ]);
  const ambient = {
    constant: [[c.a0, ""]],
    polynomial: powers("a", "t"),
    vft: [
      [c.a0, ""],
      [c.a1, `1 / (T - ${figure(c.a2, 9)})`],
      ...powers("c", "(148.15 / (T - 150) - 1)"),
    ],
    van_t_hoff: [
      [c.a0, ""],
      [c.a1, "1 / T"],
      [c.a2, "1 / T**2"],
    ],
  };
  const q = `(${sumOf(powers("b", "t").slice(0, 3))})`;
  const logP = "log(1 + (P - 0.101325) / 200)";
  const compression = {
    tait: ` - log(1 - ${figure(c.b3, 9)} * log(1 + (P - 0.101325) / exp${q}))`,
    logarithmic: ` + ${logP} * (${q} + (${sumOf([
      [c.b3, ""],
      [c.b4, "t"],
    ])}) * ${logP})`,
  };
  const z =
    sumOf(ambient[c.equation]).replaceAll("* 1 /", "/") + (compression[c.pressure_equation] ?? "");
  return ["t = (T - 298.15) / 100", `z = ${z}`, `${name} = ${c.scale === "ln" ? "exp(z)" : "z"}`];
}

/** For an answer of `pureAnswer` that has `curves`. T is in K, P in MPa and all else in SI. */
function equationLines(property, { curves }, gMol) {
  const lines = curves.flatMap(({ property: name, part, curve }) =>
    (part === "consensus" ? correlationLines : curveLines)(name, curve),
  );
  const perMass = `heat_capacity / ${figure(gMol / 1000, 9)}`;
  const last = {
    kinematic_viscosity: "kinematic_viscosity = viscosity / density",
    thermal_expansion: "# thermal_expansion is -dz/dT",
    isothermal_compressibility: "# isothermal_compressibility is 1e-6 * dz/dP",
    specific_heat_capacity: `specific_heat_capacity = ${perMass}`,
    volumetric_heat_capacity: `volumetric_heat_capacity = density * ${perMass}`,
  };
  return curves[0].property === property ? lines : [...lines, last[property]];
}
