"""Made-up papers, as ThermoML and as tables. The numbers are smooth inventions, not data."""

import math
from xml.sax.saxutils import escape

from rdkit import Chem

NTF2 = "O=S(=O)([N-]S(=O)(=O)C(F)(F)F)C(F)(F)F"
BMIM_NTF2 = (
    "1-butyl-3-methylimidazolium bis(trifluoromethylsulfonyl)imide",
    f"CCCCn1cc[n+](C)c1.{NTF2}",
)
BMIM_PF6 = (
    "1-butyl-3-methylimidazolium hexafluorophosphate",
    "CCCCn1cc[n+](C)c1.F[P-](F)(F)(F)(F)F",
)
EMIM_BF4 = ("1-ethyl-3-methylimidazolium tetrafluoroborate", "CCn1cc[n+](C)c1.F[B-](F)(F)F")
HEXANE, BENZENE, WATER = ("hexane", "CCCCCC"), ("benzene", "c1ccccc1"), ("water", "O")
TEMPERATURES = (293.15, 303.15, 313.15, 323.15, 333.15, 343.15, 353.15)
HEADER = "liquid,property,temperature_k,pressure_mpa,value,unit,reference\n"


def block(
    title, points, *, of=(1,), phases=("Liquid",), kpa=101.325, solute=None, fraction=0, extra=""
):
    """One PureOrMixtureData. `points` are (temperature or None, value); `of` numbers compounds."""

    def number(index):
        return f"<RegNum><nOrgNum>{index}</nOrgNum></RegNum>"

    def constraint(kind, name, value, compound=""):
        return (
            f"<Constraint><ConstraintID><ConstraintType><{kind}>{name}</{kind}></ConstraintType>"
            f"{compound}</ConstraintID><nConstraintValue>{value}</nConstraintValue></Constraint>"
        )

    parts = [f"<Component>{number(index)}<nSampleNm>1</nSampleNm></Component>" for index in of]
    parts.append(
        "<Property><nPropNumber>1</nPropNumber><Property-MethodID><PropertyGroup><Group>"
        f"<ePropName>{title}</ePropName><sMethodName>Made up</sMethodName></Group></PropertyGroup>"
        f"{number(solute) if solute else ''}</Property-MethodID>"
        f"<PropPhaseID><ePropPhase>{phases[0]}</ePropPhase></PropPhaseID>{extra}"
        "<CombinedUncertainty><sCombUncertEvaluator>Data file compiler</sCombUncertEvaluator>"
        "</CombinedUncertainty></Property>"
    )
    parts += [f"<PhaseID><ePhase>{phase}</ePhase></PhaseID>" for phase in phases]
    if kpa:
        parts.append(constraint("ePressure", "Pressure, kPa", kpa))
    if solute:
        parts.append(constraint("eComponentComposition", "Mole fraction", fraction, number(solute)))
    parts.append(
        "<Variable><nVarNumber>1</nVarNumber><VariableID><VariableType>"
        "<eTemperature>Temperature, K</eTemperature></VariableType></VariableID></Variable>"
    )
    for temperature, value in points:
        state = f"<VariableValue><nVarNumber>1</nVarNumber><nVarValue>{temperature}</nVarValue></VariableValue>"
        parts.append(
            f"<NumValues>{state if temperature else ''}<PropertyValue><nPropNumber>1</nPropNumber>"
            f"<nPropValue>{value}</nPropValue><CombinedUncertainty><nCombExpandUncertValue>"
            f"{abs(value) / 100 if isinstance(value, float | int) else 1:.3g}"
            "</nCombExpandUncertValue></CombinedUncertainty></PropertyValue></NumValues>"
        )
    return "<PureOrMixtureData>\n" + "\n".join(parts) + "\n</PureOrMixtureData>"


def paper(compounds, blocks, *, author="Ames", doi="10.5555/ames"):
    listed = [
        f"<Compound><RegNum><nOrgNum>{index}</nOrgNum></RegNum>"
        f"<sStandardInChI>{Chem.MolToInchi(Chem.MolFromSmiles(smiles))}</sStandardInChI>"
        f"<sCommonName>{escape(name)}</sCommonName><Sample><nSampleNm>1</nSampleNm><purity>"
        "<nPurityMass>99.5</nPurityMass><nWaterMassPerCent>0.005</nWaterMassPerCent></purity>"
        "</Sample></Compound>"
        for index, (name, smiles) in enumerate(compounds, start=1)
    ]
    return "\n".join(
        [
            '<?xml version="1.0" encoding="UTF-8"?>',
            '<DataReport xmlns="http://www.iupac.org/namespaces/ThermoML">',
            f"<Citation><sAuthor>{author}, A. B.[Ann]</sAuthor><sPubName>J. Made Up</sPubName>"
            f"<yrPubYr>2015</yrPubYr><sTitle>Measurements by {author}</sTitle><sDOI>{doi}</sDOI>"
            f"<sVol>1</sVol><sPage>{sum(map(ord, author))}</sPage></Citation>",
            *listed,
            *blocks,
            "</DataReport>\n",
        ]
    )


def densities(offset=0.0, at_298=1436.6, temperatures=TEMPERATURES):
    return [(t, round(at_298 + offset - 0.95 * (t - 298.15), 2)) for t in temperatures]


def viscosities(factor=1.0):
    return [(t, float(f"{factor * 1.6e-4 * math.exp(766 / (t - 165)):.4g}")) for t in TEMPERATURES]


def write_papers(folder):
    """Three laboratories on [C4mim][NTf2], a unit slip, a second liquid, and things out of scope."""
    folder.mkdir(parents=True, exist_ok=True)
    density, melting = "Mass density, kg/m3", "Normal melting temperature, K"
    for step, author in enumerate(("Ames", "Brandt", "Costa")):
        shifted = [round(t + step, 2) for t in TEMPERATURES]
        capacities = [(t, round(566 + 3 * step + 0.55 * (t - 298.15), 1)) for t in shifted]
        blocks = [
            block(density, densities(0.6 * step, temperatures=shifted)),
            block("Viscosity, Pa*s", viscosities(1 + 0.02 * step)),
            block("Molar heat capacity at constant pressure, J/K/mol", capacities),
            block(melting, [(None, 270.0 + 0.4 * step)], phases=("Crystal", "Liquid"), kpa=None),
        ]
        text = paper([BMIM_NTF2], blocks, author=author, doi=f"10.5555/{author.lower()}")
        (folder / f"{author.lower()}.xml").write_text(text)
    crystal = [(t, round(100 + 0.9 * t, 1)) for t in (100, 150, 200, 250)]
    blocks = [
        block(density, [(t, round(value / 1e3, 5)) for t, value in densities(0.3)]),
        block(density, densities(at_298=1367.0), of=(2,)),
        block(
            "Molar heat capacity at constant pressure, J/K/mol",
            crystal,
            of=(2,),
            phases=("Crystal",),
        ),
        block(density, densities(at_298=1200.0), of=(1, 3)),
        *(
            block(
                "Activity coefficient",
                [
                    (t, round(gamma * math.exp(slope * (1 / t - 1 / 313.15)), 3))
                    for t in TEMPERATURES
                ],
                of=(1, solute),
                solute=solute,
            )
            for solute, gamma, slope in ((3, 13.0, 700), (4, 0.88, -50))
        ),
    ]
    compounds = [BMIM_NTF2, BMIM_PF6, HEXANE, BENZENE]
    (folder / "dahl.xml").write_text(paper(compounds, blocks, author="Dahl", doi="10.5555/dahl"))
    water = paper(
        [WATER], [block(density, densities(at_298=997.0))], author="Eze", doi="10.5555/eze"
    )
    (folder / "eze.xml").write_text(water)
    return folder


def write_table(path, points, liquid="[C2mim][BF4]", reference="Fox, A. (2020) J. Made Up 2, 1"):
    lines = [f'{liquid},density,{t},0.1,{value},kg/m3,"{reference}"\n' for t, value in points]
    path.write_text(HEADER + "".join(lines))
    return path
