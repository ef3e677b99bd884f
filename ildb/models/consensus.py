from ildb.models.base import Family

FAMILY = Family()
