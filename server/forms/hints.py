"""What makes a form handier and the shapes do not say, by the term of the ontology."""

LEVEL = "fg:levelNumber"
UNIT_NUMBER = "fg:unitNumber"
COUNTED = (UNIT_NUMBER, "fg:ordinal")
"""These start one above the highest among their siblings."""

CARRIED_ON = ("fg:holderNumber", "fg:identifierSource", "fg:entryOwner")
"""These start as they are in the sibling before."""

TOP_ONLY = ("fg:holderNumber",)
"""A lower unit is not asked for these."""

STARTING_TEXTS = {
    "fg:coverFormat": "XML",
    "fg:coverSchemaVersion": "1.0",
    "fg:coverLanguageCode": "uk",
    "fg:coverEncoding": "UTF-8",
    # These must be there even when nothing is restricted.
    "fg:restrictionMarking": "",
    "fg:restrictionGrounds": "",
    "fg:restrictionPeriodGrounds": "",
    "fg:restrictionPeriod": "",
    "fg:restrictedByName": "",
    "fg:restrictionLiftedOn": "",
    "fg:restrictionLiftedUnder": "",
}

RECOMMENDED_CODES = {LEVEL: "arhinet-level"}

RELEASING = {"fg:entryStatus": "objavljen"}
"""Any other value withholds the record."""

KNOWN_TERMS = {"fg:statedLevel": ("zbirka", "fond")} | {t: (v,) for t, v in RELEASING.items()}
"""Values of open lists that the rules give a meaning."""

PROSE = (
    "rico:scopeAndContent",
    "rico:note",
    "rico:history",
    "fg:activityNote",
    "fg:holdingsNote",
    "fg:technicalDescription",
    "fg:termsOfService",
)

TITLES = ("rico:title", "rico:name", "fg:entityIdentifier")
MARKS = (UNIT_NUMBER, "rico:identifier", "fg:caseNumber")
"""The tree calls a unit by its mark and its title."""
