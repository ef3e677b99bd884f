"""What was read: measurements, what they are of, where they came from, and what was set aside."""

from ildb.chemistry.properties import MEASURABLE, PHASES
from ildb.schemas.declare import Column, Declaration, Table, View

STATUSES = ("accepted", "suspect", "rejected", "duplicate")
ORIGINS = ("measured", "smoothed", "quoted", "derived")
OUTCOMES = ("loaded", "loaded_mixture", "out_of_scope", "unresolved", "unreadable")

MEASUREMENT_ID = Column("measurement_id", "VARCHAR", "Stable id of a reported value", True)
LIQUID_ID = Column("liquid_id", "VARCHAR", "Stable id of a liquid, from its ions", True)
PAPER_ID = Column("paper_id", "VARCHAR", "Id of the paper, in `papers`", True)
PROPERTY = Column("property", "VARCHAR", "What was measured", True, MEASURABLE)
PHASE = Column(
    "phase", "VARCHAR", "Phase as reported; `transition` for a melting point", True, PHASES
)
SOURCE = Column("source", "VARCHAR", "Name of the source, in `sources`", True)
_MEMBER = Column("member", "VARCHAR", "File within the source")
_POSITION = Column("position", "VARCHAR", "Place within that file")
_SMILES = Column("smiles", "VARCHAR", "Structure as SMILES", True)
_MOLAR_MASS = Column("molar_mass", "DOUBLE", "Molar mass, g/mol", True)
_CITATION = (
    Column("reference", "VARCHAR", "The paper's citation on one line", True),
    Column("doi", "VARCHAR", "The paper's DOI, where known"),
    Column("year", "INTEGER", "Year of publication"),
    Column("authors", "VARCHAR", "Keys of the authors, for telling if papers share one"),
)

MEASUREMENTS = Table(
    "measurements",
    "A reported value, in SI, with its source and verdict",
    (
        MEASUREMENT_ID,
        Column("liquid", "VARCHAR", "The liquid's abbreviation, or else its name", True),
        PROPERTY,
        Column("solute", "VARCHAR", "Name of the solute at infinite dilution, if any"),
        PHASE,
        Column("temperature_k", "DOUBLE", "Temperature, K; null for a transition's own property"),
        Column("pressure_mpa", "DOUBLE", "Pressure, MPa; null for a vapor pressure"),
        Column("value", "DOUBLE", "The value in `unit`", True),
        Column("uncertainty", "DOUBLE", "Expanded (95 %) uncertainty in `unit`, where stated"),
        Column("unit", "VARCHAR", "Coherent SI unit, per mole where that applies", True),
        Column("status", "VARCHAR", "The verdict; `findings` has the reasons", True, STATUSES),
        Column("duplicate_of", "VARCHAR", "For a duplicate, the id of the copy that was kept"),
        Column("origin", "VARCHAR", "How the number came about", True, ORIGINS),
        *_CITATION,
        Column(
            "uncertainty_source",
            "VARCHAR",
            "Who estimated the uncertainty",
            True,
            ("authors", "compiler", "unknown"),
        ),
        Column(
            "pressure_assumed", "BOOLEAN", "No pressure was stated, so ambient is assumed", True
        ),
        Column("method", "VARCHAR", "Method of measurement, as reported"),
        Column("purity_pct", "DOUBLE", "Purity of the sample, %"),
        Column("water_ppm", "DOUBLE", "Water in the sample, ppm by mass"),
        Column("dataset_id", "VARCHAR", "Stable id of the series that it is part of", True),
        PAPER_ID,
        LIQUID_ID,
        _SMILES,
        _MOLAR_MASS,
        Column("solute_id", "VARCHAR", "Standard InChIKey of the solute"),
        Column("solute_smiles", "VARCHAR", "Structure of the solute"),
        Column("reported_compound", "VARCHAR", "The liquid's name in the source"),
        Column("reported_phase", "VARCHAR", "The phase in the source's words"),
        Column("reported_value", "DOUBLE", "The number in the source"),
        Column("reported_unit", "VARCHAR", "The unit in the source"),
        Column("conversion", "VARCHAR", "How `value` follows from the reported number"),
        SOURCE,
        Column("source_kind", "VARCHAR", "Format of the source file", True),
        _MEMBER,
        _POSITION,
        Column("checksum", "VARCHAR", "SHA-256 of that file"),
    ),
    key=("measurement_id",),
    order=(
        "liquid_id",
        "property",
        "dataset_id",
        "pressure_mpa",
        "temperature_k",
        "measurement_id",
    ),
)

LIQUIDS = Table(
    "liquids",
    "A liquid: its ions and their ratio",
    (
        LIQUID_ID,
        Column("name", "VARCHAR", "The name that its sources use most", True),
        Column("abbreviation", "VARCHAR", "Abbreviation generated from the structure"),
        _SMILES,
        Column("formula", "VARCHAR", "Formula in Hill order", True),
        _MOLAR_MASS,
        Column("cation_id", "VARCHAR", "Its cation in `ions`; the first, if it has several", True),
        Column("anion_id", "VARCHAR", "Its anion in `ions`; the last, if it has several", True),
        Column("n_measurements", "INTEGER", "Rows in `measurements`, duplicates aside", True),
        Column("cation_family", "VARCHAR", "Family of that cation, such as imidazolium", True),
        Column("anion_family", "VARCHAR", "Family of that anion, such as carboxylate", True),
        Column("is_protic", "BOOLEAN", "A cation is a base with a proton", True),
        Column("max_charge", "INTEGER", "The highest charge on any of its ions", True),
        Column("elements", "VARCHAR", "Its elements, separated by spaces", True),
        Column("is_plausible", "BOOLEAN", "By its structure it could be an ionic liquid", True),
        Column("doubt", "VARCHAR", "Why it probably is not one"),
        Column("liabilities", "VARCHAR", "Known weaknesses of its kind, separated by spaces"),
    ),
    key=("liquid_id",),
)

IONS = Table(
    "ions",
    "A cation or anion",
    (
        Column("ion_id", "VARCHAR", "Stable id of an ion, from its structure", True),
        Column("abbreviation", "VARCHAR", "Abbreviation generated from the structure"),
        _SMILES,
        Column("charge", "INTEGER", "Charge number", True),
        Column("ion_name", "VARCHAR", "Name generated from the structure"),
        Column("family", "VARCHAR", "Its family, such as imidazolium or halide", True),
    ),
    key=("ion_id",),
)

SOLUTES = Table(
    "solutes",
    "A solute measured at infinite dilution",
    (
        Column("solute_id", "VARCHAR", "Standard InChIKey", True),
        Column("name", "VARCHAR", "The name that its sources use most", True),
        _SMILES,
    ),
    key=("solute_id",),
)

PAPERS = Table(
    "papers",
    "A paper, however many sources carry it",
    (
        PAPER_ID,
        *_CITATION,
        Column("author_names", "VARCHAR", "The authors as printed, separated by semicolons"),
        Column("title", "VARCHAR", "Title"),
        Column("journal", "VARCHAR", "Journal or book"),
        Column("volume", "VARCHAR", "Volume"),
        Column("pages", "VARCHAR", "Pages"),
    ),
    key=("paper_id",),
)

PAPER_ALIASES = Table(
    "paper_aliases",
    "The id that a paper has in a home with fewer of its citations, such as none with its DOI",
    (Column("alias_id", "VARCHAR", "That id; curation and `trace` take it too", True), PAPER_ID),
    key=("alias_id",),
)

LEDGER = Table(
    "ledger",
    "Values of one input file that met one fate. Every value read is counted once",
    (
        SOURCE,
        _MEMBER,
        Column("outcome", "VARCHAR", "What became of them", True, OUTCOMES),
        Column("reason", "VARCHAR", "Why", True),
        _POSITION,
        Column("n_values", "BIGINT", "How many values; 0 where they could not be counted", True),
    ),
)

DATASETS = View(
    "datasets",
    "A series of measurements: one paper, liquid, property and method",
    """
    SELECT dataset_id, min(liquid_id) AS liquid_id, min(liquid) AS liquid,
        min(property) AS property, min(solute) AS solute, min(paper_id) AS paper_id,
        min(reference) AS reference, min(doi) AS doi, min(method) AS method,
        min(purity_pct) AS purity_pct, min(water_ppm) AS water_ppm,
        min(source) AS source, min(member) AS member, count(*) AS n_points,
        count(*) FILTER (status = 'accepted') AS n_accepted,
        min(temperature_k) AS t_min_k, max(temperature_k) AS t_max_k,
        max(pressure_mpa) AS p_max_mpa
    FROM measurements GROUP BY dataset_id
    """,
    {
        "n_points": "Number of measurements",
        "n_accepted": "Number of accepted measurements",
        "t_min_k": "Lowest temperature, K",
        "t_max_k": "Highest temperature, K",
        "p_max_mpa": "Highest pressure, MPa",
    },
)

DECLARATIONS: tuple[Declaration, ...] = (
    MEASUREMENTS,
    LIQUIDS,
    IONS,
    SOLUTES,
    PAPERS,
    PAPER_ALIASES,
    LEDGER,
    DATASETS,
)
