"""apeEAD, the subset of EAD 2002 that Archives Portal Europe takes. It is only written."""

from fondsgraph.schemas.descriptor import FindingAidWriter, Format, Hook
from fondsgraph.schemas.ead import NAMESPACE

SCHEMA = "http://www.archivesportaleurope.net/Portal/profiles/apeEAD.xsd"

FORMAT = Format(
    name="apeead",
    title="apeEAD",
    language="en",
    finding_aid_writer=FindingAidWriter(
        write=Hook("fondsgraph.export.apeead.finding_aid:write_apeead"),
        element=Hook("fondsgraph.export.apeead.finding_aid:apeead_element"),
        namespace=NAMESPACE,
        schema=SCHEMA,
        for_portal=True,
    ),
)
