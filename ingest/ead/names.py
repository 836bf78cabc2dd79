"""The names that EAD 2002 and EAD3 know, and which of them mean the same."""

from fondsgraph.schemas.ead import NAMESPACE


def _names(text: str) -> frozenset[str]:
    return frozenset(text.split())


NAMESPACES = (
    NAMESPACE,
    "http://ead3.archivists.org/schema/",
    "http://ead3.archivists.org/schema/undeprecated/",
    "",
)
COMPONENTS = frozenset(["c", *(f"c{depth:02}" for depth in range(1, 13))])
# EAD3's names, and three that EAD 2002 keeps from version 1.0, as the reader calls them.
SAME_ELEMENTS = dict.fromkeys(COMPONENTS, "c") | {
    "add": "descgrp",
    "admininfo": "descgrp",
    "control": "eadheader",
    "daoset": "daogrp",
    "didnote": "note",
    "organization": "arrangement",
    "recordid": "eadid",
}
ELEMENTS = frozenset(SAME_ELEMENTS) | _names("""
    abbr abstract accessrestrict accruals acqinfo address addressline agencycode agencyname agent
    agenttype altformavail appraisal arc archdesc archref arrangement author bibliography bibref
    bibseries bioghist blockquote change chronitem chronitemset chronlist citation colspec
    container controlaccess controlnote conventiondeclaration corpname creation custodhist dao
    daodesc daogrp daoloc date daterange dateset datesingle defitem descgrp descriptivenote
    descrules did dimensions div dsc ead eadheader eadid edition editionstmt emph entry event
    eventdatetime eventdescription eventgrp eventtype expan extent extptr extptrloc extref
    extrefloc famname filedesc fileplan footnote foreign fromdate frontmatter function genreform
    geogname geographiccoordinates head head01 head02 head03 imprint index indexentry item label
    langmaterial language languagedeclaration languageset langusage lb legalstatus linkgrp list
    listhead localcontrol localtypedeclaration maintenanceagency maintenanceevent
    maintenancehistory maintenancestatus materialspec name namegrp note notestmt num objectxmlwrap
    occupation odd originalsloc origination otheragencycode otherfindaid otherrecordid p part
    persname physdesc physdescset physdescstructured physfacet physloc phystech prefercite
    processinfo profiledesc ptr ptrgrp ptrloc publicationstatus publicationstmt publisher quantity
    quote ref refloc relatedmaterial relation relationentry relations repository representation
    resource revisiondesc rightsdeclaration row runner scopecontent script separatedmaterial
    seriesstmt source sourceentry sources sponsor subarea subject subtitle table tbody term tgroup
    thead title titlepage titleproper titlestmt todate unitdate unitdatestructured unitid
    unittitle unittype userestrict
""")

SAME_ATTRIBUTES = {
    "daotype": "role",
    "dsctype": "type",
    "instanceurl": "url",
    "linktitle": "title",
    "listtype": "type",
    "localtype": "type",
    "unitdatetype": "type",
}
# These steer display, linking or cross-walks, and say nothing of the records. They alone may go.
DISPLAY_ATTRIBUTES = _names("""
    actuate align althead altrender char charoff colsep colwidth countryencoding dateencoding
    encodinganalog frame id langencoding linktype noNamespaceSchemaLocation pgwide placement
    relatedencoding render repositoryencoding rowsep schemaLocation scriptencoding show tpattern
    valign
""")
# ArchivesSpace says in altrender whether an extent is the whole, a part or a count of carriers.
KEPT_IN_MARKUP = {
    *(("emph", "altrender"), ("emph", "render"), ("title", "render")),
    *(("extent", "altrender"), ("physdesc", "altrender")),
}
ATTRIBUTES = (
    DISPLAY_ATTRIBUTES
    | frozenset(SAME_ATTRIBUTES)
    | _names("""
    colname colnum cols continuation mark morerows nameend namest numeration
    abbr approximate arcrole audience authfilenumber base calendar certainty containerid
    coordinatesystem countrycode coverage datechar entityref era expan findaidstatus from href
    identifier label lang langcode lastdatetimeverified level linkrole mainagencycode normal
    notafter notbefore otherdaotype otherdsctype otherlevel otherphysdescstructuredtype
    otherrelationtype othertype parallel parent physdescstructuredtype publicid relationtype
    relator repositorycode role rules script scriptcode source standarddate standarddatetime
    target title to transliteration type unit url urn value xpointer
""")
)
