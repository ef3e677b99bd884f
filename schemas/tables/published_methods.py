from ildb.schemas.declare import Declaration

DECLARATIONS: tuple[Declaration, ...] = ()
