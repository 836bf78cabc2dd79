"""The 121 rows of the cover's table. Odd spellings are the standard's own."""

import re
from dataclasses import dataclass

from fondsgraph.model.graph import Graph
from fondsgraph.model.terms import Iri, Term, literal
from fondsgraph.model.tree import Element
from fondsgraph.ontology import iris
from fondsgraph.ontology.iris import Minter
from fondsgraph.schemas.mapping import Field, Group, Occurs
from fondsgraph.schemas.values import (
    DATE,
    DATE_TIME,
    DIGITS,
    LONG,
    TEXT,
    AnyXml,
    Code,
    Token,
    key_text,
)


@dataclass(frozen=True, kw_only=True)
class _ExactToken(Token):
    def lift(self, text: str, minter: Minter, graph: Graph) -> Term:
        return literal(text)


_SPACE = r"[ \t\r\n]*"
_DIGIT = f"[A-Za-z0-9+/]{_SPACE}"
_PADDED = (
    f"({_DIGIT}){{2}}[AEIMQUYcgkosw048]{_SPACE}={_SPACE}|{_DIGIT}[AQgw]{_SPACE}(={_SPACE}){{2}}"
)
BASE64 = _ExactToken(
    kind="base64", pattern=f"{_SPACE}(({_DIGIT}){{4}})*({_PADDED})?", xsd_type="base64Binary"
)
ACCESS_CODE = Code(list_name="aes-access")
RESULT_CODE = Code(list_name="aes-result")


def state_code(text: str) -> str:
    """A ЄДРПОУ code with its eight digits. The standard makes it a number, so zeros may be lost."""
    code = key_text(text)
    return code.lstrip("+0").zfill(8) if re.fullmatch(r"\+?[0-9]+", code) else code


def _case_identifiers(root: Element) -> list[str]:
    """The codes of the first archive, the fonds, the inventory and the case."""
    absent = Element("")
    archive = root.find("AgentAdresseRecord") or absent
    metadata = root.find("ArchivalPreserv", "MetadataArchivalPreserv") or absent
    numbers = (f"number{unit}MetadataArchivalPreserv" for unit in ("Fund", "Inventory", "Folder"))
    code = state_code(archive.attributes.get("stateCodeAgentAuthor", ""))
    return [code, *(key_text(metadata.attributes.get(name, "")) for name in numbers)]


def document_key(root: Element) -> str:
    """A cover's name in a store, which must not show the numbers of a restricted case."""
    return iris.opaque_key("/".join(map(iris.segment, _case_identifiers(root))))


def _case_iri(minter: Minter, root: Element, document: Iri) -> Iri:
    return minter.mint("aes", *_case_identifiers(root))


def _record_iri(minter: Minter, record: Element, case: Iri) -> Iri:
    return iris.child(case, key_text(record.attributes.get("nameFileRecord", "")))


# fmt: off
def _address(name: str, node_class: str, ending: str, row: int) -> Field:
    return Field(name, "1", Group(name, (node_class,), [
        Field(f"@postAddr{ending}", "1", TEXT, "fg:streetAddress", ("street address", "поштова адреса"), f"row {row + 1}"),
        Field(f"@cityAddr{ending}", "1", TEXT, "fg:settlementName", ("settlement", "населений пункт"), f"row {row + 2}"),
        Field(f"@areaAddr{ending}", "1", TEXT, "fg:districtName", ("district", "район"), f"row {row + 3}"),
        Field(f"@regionAddr{ending}", "1", TEXT, "fg:regionName", ("region", "область"), f"row {row + 4}"),
        Field(f"@postCodeAddr{ending}", "1", TEXT, "fg:postalIndex", ("postcode", "поштовий індекс"), f"row {row + 5}"),
        Field(f"@eContactAddr{ending}", "1", TEXT, "fg:electronicAddress", ("electronic address", "електронна адреса"), f"row {row + 6}"),
    ]), "fg:postalAddress", ("address", "адреса"), f"row {row}")


def _institution(name_ending: str, ending: str, mandate: Occurs, row: int) -> list[Field]:
    return [
        Field(f"@fullName{name_ending}", "1", TEXT, "fg:institutionName", ("full name", "найменування"), f"row {row}"),
        Field(f"@shortName{ending}", "0..1", TEXT, "fg:institutionShortName", ("short name", "скорочене найменування"), f"row {row + 1}"),
        Field(f"@ownership{ending}", "0..1", TEXT, "fg:legalForm", ("legal form", "організаційно-правова форма"), f"row {row + 2}"),
        Field(f"@stateCode{ending}", "1", DIGITS, "fg:stateCode", ("ЄДРПОУ code", "код за ЄДРПОУ"), f"row {row + 3}"),
        Field(f"@mandate{ending}", mandate, TEXT, "fg:powers", ("powers and functions", "повноваження та функції"), f"row {row + 4}"),
    ]


RESTRICTING_PERSON = Group("PersFileRestrictionAccess", (), [
    Field("@namePersFileRestrictionAccess", "1", TEXT, "fg:restrictedByName", ("restricted by", "ПІБ особи, що обмежила доступ"), "row 13"),
    Field("@rankOffPersFileRestrictionAccess", "0..1", TEXT, "fg:restrictedByPost", ("post of the person who restricted", "посада особи, що обмежила доступ"), "row 14"),
])
REMOVAL = Group("RemovalFileRestrictionAccess", (), [
    Field("@dateRecordRemovalFileRestrictionAccess", "1", TEXT, "fg:restrictionLiftedOn", ("date of the minutes that lift the restriction", "дата протоколу про зняття обмеження"), "row 16"),
    Field("@numberRecordRemovalFileRestrictionAccess", "1", TEXT, "fg:restrictionLiftedUnder", ("number of the minutes that lift the restriction", "номер протоколу про зняття обмеження"), "row 17"),
])
ACCESS = Group("Access", (), [
    Field("@codeAccess", "1", ACCESS_CODE, "fg:accessCode", ("access code", "код доступу"), "row 7"),
    Field("@nameRequisitesFileRestrictionAccess", "1", TEXT, "fg:restrictionMarking", ("restriction marking", "гриф обмеження доступу"), "row 8"),
    Field("@groundsActionFileRestrictionAccess", "1", TEXT, "fg:restrictionGrounds", ("grounds for the restriction", "підстава обмеження доступу"), "row 9"),
    Field("@groundsPeriodFileRestrictionAccess", "1", TEXT, "fg:restrictionPeriodGrounds", ("grounds for the period of restriction", "підстава строку обмеження"), "row 10"),
    Field("@periodRestrictionAccess", "1", TEXT, "fg:restrictionPeriod", ("period of restriction", "строк обмеження доступу"), "row 11"),
    Field("PersFileRestrictionAccess", "1", RESTRICTING_PERSON, "", ("person who restricted access", "особа, що обмежила доступ"), "row 12"),
    Field("RemovalFileRestrictionAccess", "1", REMOVAL, "", ("lifting of the restriction", "зняття обмеження доступу"), "row 15"),
])
SIGNATURE = Group("SignOffPersDepartmentAgentAuthor", ("fg:CoverSignature",), [
    Field("@algorithmSignOffPersDepartmentAgentAuthor", "1", TEXT, "fg:signatureAlgorithm", ("signature standard", "стандарт ЕЦП"), "row 45"),
    Field("@formatSignOffPersDepartmentAgentAuthor", "1", TEXT, "fg:signatureFormat", ("signature format", "формат даних ЕЦП"), "row 46"),
    Field("@encodingSignOffPersDepartmentAgentAuthor", "1", TEXT, "fg:signatureEncoding", ("signature encoding", "кодування даних ЕЦП"), "row 47"),
    Field("@nameProgSignOffPersDepartmentAgentAuthor", "1", TEXT, "fg:softwareName", ("signing software", "програмний засіб ЕЦП"), "row 48"),
    Field("@nameFileSignOffPersDepartmentAgentAuthor", "1", TEXT, "fg:signatureFileName", ("name of the signature file", "найменування файлу ЕЦП"), "row 49", private=True),
    Field("@fileSignOffPersDepartmentAgentAuthor", "1", BASE64, "fg:signatureFile", ("signature file", "файл ЕЦП"), "row 50", private=True),
])
SIGNER = Group("OffPersDepartmentAgentAuthor", (), [
    Field("@nameOffPersDepartmentAgentAuthor", "1", TEXT, "fg:officialName", ("official's name", "ПІБ посадової особи"), "row 42"),
    Field("@rankOffPersDepartmentAgentAuthor", "1", TEXT, "fg:officialPost", ("official's post", "посада"), "row 43"),
    Field("SignOffPersDepartmentAgentAuthor", "1", SIGNATURE, "fg:coverSignature", ("signature", "ЕЦП"), "row 44"),
])
DEPARTMENT = Group("DepartmentAgentAuthor", ("fg:AuthorDepartment",), [
    Field("@nameDepartmentAgentAuthor", "1", TEXT, "fg:departmentName", ("department's name", "назва підрозділу"), "row 32"),
    Field("@nameProgDepartmentAgentAuthor", "1", TEXT, "fg:softwareName", ("software", "програмний засіб"), "row 33"),
    _address("AddrDepartmentAgentAuthor", "fg:DepartmentAddress", "DepartmentAgent", 34),
    Field("OffPersDepartmentAgentAuthor", "1", SIGNER, "", ("official", "посадова особа"), "row 41"),
])
CHANGE = Group("GroundsAgentAuthor", ("fg:CoverChange",), [
    Field("@dateRecordGroundsAgentAuthor", "1", TEXT, "fg:changeOrderDate", ("date of the order", "дата документа про зміни"), "row 52"),
    Field("@numberRecordGroundsAgentAuthor", "1", TEXT, "fg:changeOrderNumber", ("number of the order", "номер документа про зміни"), "row 53"),
    Field("@descriptionGroundsAgentAuthor", "1", TEXT, "rico:generalDescription", ("what was changed", "описання змін"), "row 54"),
])
AUTHOR = Group("AgentAuthor", ("fg:CoverAuthor",), [
    *_institution("AgentAuthor", "AgentAuthor", "1", 19),
    _address("AddrAgentAuthor", "fg:AuthorAddress", "Agent", 24),
    Field("DepartmentAgentAuthor", "1", DEPARTMENT, "fg:department", ("department", "підрозділ"), "row 31"),
    Field("GroundsAgentAuthor", "0..1", CHANGE, "fg:coverChange", ("grounds for a change", "підстава для зміни"), "row 51"),
])
USE = Group("AccessHistory", ("fg:CoverUse",), [
    Field("@dateAccessHistory", "1", DATE_TIME, "fg:usedAt", ("time of use", "дата і час транзакції"), "row 56"),
    Field("@loginAccessHistory", "1", TEXT, "fg:userLogin", ("user's login", "логін користувача"), "row 57"),
    Field("@nameOffPersAccessHistory", "1", TEXT, "fg:userName", ("user's name", "ПІБ користувача"), "row 58"),
    Field("@codeRightsActionAccessHistory", "1", TEXT, "fg:userRights", ("code of the user's rights", "код прав"), "row 59"),
])
ARCHIVE = Group("AgentAdresseRecord", ("fg:ReceivingArchive",), [
    *_institution("AgentAdresseRecord", "AgentAuthor", "0..1", 61),
    _address("AddrAgentAddresseeRecord", "fg:ArchiveAddress", "AgentAddresseeRecord", 66),
])
METADATA = Group("MetadataArchivalPreserv", (), [
    Field("@dataRecordMetadataArchivalPreserv", "1", DATE, "fg:coverDate", ("date of the cover", "дата створення обкладинки"), "row 75"),
    Field("@fileRecordMetadataArchivalPreserv", "1", TEXT, "fg:coverFileName", ("file name of the cover", "найменування файла обкладинки"), "row 76"),
    Field("@numberFundMetadataArchivalPreserv", "1", TEXT, "fg:fondsNumber", ("fonds number", "номер фонду"), "row 77"),
    Field("@nameFundMetadataArchivalPreserv", "1", TEXT, "fg:fondsName", ("name of the fonds", "назва фонду"), "row 78"),
    Field("@numberInventoryMetadataArchivalPreserv", "1", TEXT, "fg:inventoryNumber", ("inventory number", "номер опису"), "row 79"),
    Field("@nameInventoryMetadataArchivalPreserv", "1", TEXT, "fg:inventoryName", ("name of the inventory", "назва опису"), "row 80"),
    Field("@dateInventoryMetadataArchivalPreserv", "1", TEXT, "fg:inventoryDate", ("date of the inventory", "дата створення опису"), "row 81"),
    Field("@numberFolderMetadataArchivalPreserv", "1", TEXT, "fg:caseNumber", ("case number", "номер справи"), "row 82"),
    Field("@titleFolderMetadataArchivalPreserv", "1", TEXT, "rico:title", ("title of the case", "заголовок справи"), "row 83"),
    Field("@dateFolderMetadataArchivalPreserv", "1", TEXT, "rico:date", ("covering dates", "крайні дати"), "row 84", shortcut="fg:startYear"),
    Field("@periodFolderMetadataArchivalPreserv", "1", LONG, "fg:keepingPeriod", ("retention period", "строк зберігання"), "row 85"),
])
RECORD = Group("Record", ("fg:AesRecord", "rico:RecordResource"), [
    Field("@nameFileRecord", "1", TEXT, "fg:recordFileName", ("file name", "назва файла"), "row 87"),
    Field("@titleRecord", "1", TEXT, "rico:title", ("title", "заголовок"), "row 88"),
    Field("@pageRecord", "1", TEXT, "fg:sheetRange", ("sheets in the paper copy", "діапазон аркушів"), "row 89"),
], key=_record_iri)
STORAGE = Group("LocateHistoryArchivalPreserv", ("fg:CoverStorage",), [
    Field("@dateLocateHistoryArchivalPreserv", "1", DATE, "fg:receivedOn", ("date of receipt", "дата надходження"), "row 91"),
    Field("@identifierMediaLocateHistoryArchivalPreserv", "1", TEXT, "fg:carrierIdentifier", ("carrier and repository", "ідентифікатор носія та сховища"), "row 92"),
    Field("@typeMediaLocateHistoryArchivalPreserv", "1", TEXT, "fg:carrierKind", ("type of carrier", "тип носія"), "row 93"),
    Field("@linkFileLocateHistoryArchivalPreserv", "1", TEXT, "fg:storageLink", ("link to the stored file", "посилання на файл"), "row 94", private=True),
    Field("@linkFileReservLocateHistoryArchivalPreserv", "1", TEXT, "fg:backupLink", ("link to the backup", "посилання на резервну копію"), "row 95", private=True),
])
VERIFYING_OFFICIAL = Group("OffPersAgentVerificHistoryArchivalPreserv", (), [
    Field("@nameOffPersAgentVerificHistoryArchivalPreserv", "1", TEXT, "fg:officialName", ("official's name", "ПІБ посадової особи"), "row 112"),
    Field("@rankOffPersAgentVerificHistoryArchivalPreserv", "1", TEXT, "fg:officialPost", ("official's post", "посада"), "row 113"),
    Field("@loginOffPersAgentVerificHistoryArchivalPreserv", "1", TEXT, "fg:officialLogin", ("official's login", "логін посадової особи"), "row 114", private=True),
])
VERIFIER = Group("AgentVerificHistoryArchivalPreserv", ("fg:CoverVerifier",), [
    *_institution("AgentVerificHistoryArchivalPreserv", "AgentVerificHistoryArchivalPreserv", "1", 99),
    _address("AddrAgentVerificHistoryArchivalPreserv", "fg:VerifierAddress", "AgentVerificHistoryArchivalPreserv", 104),
    Field("OffPersAgentVerificHistoryArchivalPreserv", "1", VERIFYING_OFFICIAL, "", ("official", "посадова особа"), "row 111"),
])
SIGNATURE_RESULT = Group("ResultSignUIOVerificHistoryArchivalPreserv", (), [
    Field("@identifierResultSignUIOVerificHistoryArchivalPreserv", "1", TEXT, "fg:verifiedSignature", ("signature's identifier", "ідентифікатор ЕЦП"), "row 119"),
    Field("@validResultSignUIOVerificHistoryArchivalPreserv", "1", RESULT_CODE, "fg:signatureResult", ("result for the signature", "результат перевіряння ЕЦП"), "row 120"),
])
COVER_RESULT = Group("ResultUIOVerificHistoryArchivalPreserv", (), [
    Field("@identifierResultUIOVerificHistoryArchivalPreserv", "1", TEXT, "fg:verifiedCover", ("cover's identifier", "ідентифікатор обкладинки"), "row 116"),
    Field("@validResultUIOVerificHistoryArchivalPreserv", "1", RESULT_CODE, "fg:coverResult", ("result for the cover", "результат перевіряння обкладинки"), "row 117"),
    Field("ResultSignUIOVerificHistoryArchivalPreserv", "1", SIGNATURE_RESULT, "", ("check of the signature", "перевіряння ЕЦП"), "row 118"),
])
VERIFICATION = Group("VerificHistoryArchivalPreserv", ("fg:CoverVerification",), [
    Field("@dateVerificHistoryArchivalPreserv", "1", DATE, "fg:verifiedOn", ("date of verification", "дата перевіряння"), "row 97"),
    Field("AgentVerificHistoryArchivalPreserv", "1", VERIFIER, "fg:verifier", ("verifying institution", "установа, що здійснила перевіряння"), "row 98"),
    Field("ResultUIOVerificHistoryArchivalPreserv", "1", COVER_RESULT, "", ("check of the cover", "перевіряння обкладинки"), "row 115"),
])
PRESERVATION = Group("ArchivalPreserv", (), [
    Field("MetadataArchivalPreserv", "1", METADATA, "", ("archival description", "архівне описування"), "row 74"),
    Field("Record", "1..n", RECORD, "rico:isDirectlyIncludedIn", ("record", "документ"), "row 86", inverse=True),
    Field("LocateHistoryArchivalPreserv", "1..n", STORAGE, "fg:coverStorage", ("storage", "історія зберігання"), "row 90"),
    Field("VerificHistoryArchivalPreserv", "1..n", VERIFICATION, "fg:verification", ("verification", "перевіряння"), "row 96"),
])
COVER = Group("UIO", ("fg:AesCase", "rico:RecordResource"), [
    Field("@formatUIO", "1", TEXT, "fg:coverFormat", ("format", "стандарт XML"), "row 2"),
    Field("@versionUIO", "1", TEXT, "fg:coverSchemaVersion", ("schema version", "версія XML-схеми"), "row 3"),
    Field("@codeLanguageUIO", "1", TEXT, "fg:coverLanguageCode", ("language code", "код мови змісту"), "row 4"),
    Field("@encodingUIO", "1", TEXT, "fg:coverEncoding", ("character encoding", "стандарт кодування символів"), "row 5"),
    Field("Access", "1", ACCESS, "", ("access", "доступ"), "row 6"),
    Field("AgentAuthor", "1..n", AUTHOR, "fg:coverAuthor", ("author", "створювач"), "row 18"),
    Field("AccessHistory", "1..n", USE, "fg:coverUse", ("use", "користування"), "row 55", private=True),
    Field("AgentAdresseRecord", "1..n", ARCHIVE, "fg:receivingArchive", ("archive", "архівна установа"), "row 60"),
    Field("ArchivalPreserv", "1", PRESERVATION, "", ("preservation", "зберігання"), "row 73"),
    Field("EXT", "0..1", AnyXml(), "fg:coverExtension", ("extension", "розширення"), "row 121", private=True),
], key=_case_iri)
# fmt: on
