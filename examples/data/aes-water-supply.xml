<?xml version="1.0" encoding="UTF-8"?>
<!-- Invented, with its institutions, codes and signature: an open cover whose signature failed its check. -->
<UIO formatUIO="XML" versionUIO="1.0" codeLanguageUIO="uk" encodingUIO="UTF-8">
  <Access codeAccess="0" nameRequisitesFileRestrictionAccess=""
      groundsActionFileRestrictionAccess="" groundsPeriodFileRestrictionAccess=""
      periodRestrictionAccess="">
    <PersFileRestrictionAccess namePersFileRestrictionAccess=""/>
    <RemovalFileRestrictionAccess dateRecordRemovalFileRestrictionAccess="" numberRecordRemovalFileRestrictionAccess=""/>
  </Access>
  <AgentAuthor fullNameAgentAuthor="Прикладненська міська рада" shortNameAgentAuthor="Міськрада"
      stateCodeAgentAuthor="00990014" mandateAgentAuthor="Місцеве самоврядування">
    <AddrAgentAuthor postAddrAgent="вул. Річкова, 1" cityAddrAgent="Прикладне"
        areaAddrAgent="Прикладний район" regionAddrAgent="Полтавська область"
        postCodeAddrAgent="00001" eContactAddrAgent="rada@town.example"/>
    <DepartmentAgentAuthor nameDepartmentAgentAuthor="Загальний відділ" nameProgDepartmentAgentAuthor="СЕД «Приклад»">
      <AddrDepartmentAgentAuthor postAddrDepartmentAgent="вул. Річкова, 1, кімн. 12" cityAddrDepartmentAgent="Прикладне"
          areaAddrDepartmentAgent="Прикладний район" regionAddrDepartmentAgent="Полтавська область"
          postCodeAddrDepartmentAgent="00001" eContactAddrDepartmentAgent="office@town.example"/>
      <OffPersDepartmentAgentAuthor nameOffPersDepartmentAgentAuthor="Особа А" rankOffPersDepartmentAgentAuthor="начальник відділу">
        <SignOffPersDepartmentAgentAuthor algorithmSignOffPersDepartmentAgentAuthor="ДСТУ 4145:2002"
            formatSignOffPersDepartmentAgentAuthor="CAdES" encodingSignOffPersDepartmentAgentAuthor="DER"
            nameProgSignOffPersDepartmentAgentAuthor="Підпис «Приклад»" nameFileSignOffPersDepartmentAgentAuthor="case-12.p7s"
            fileSignOffPersDepartmentAgentAuthor="bm90IGEgcmVhbCBzaWduYXR1cmU="/>
      </OffPersDepartmentAgentAuthor>
    </DepartmentAgentAuthor>
  </AgentAuthor>
  <AccessHistory dateAccessHistory="2021-02-15T10:20:00+02:00" loginAccessHistory="clerk-02"
      nameOffPersAccessHistory="Особа Б" codeRightsActionAccessHistory="RW"/>
  <AgentAdresseRecord fullNameAgentAdresseRecord="Архівний відділ міста Прикладне" stateCodeAgentAuthor="00990020">
    <AddrAgentAddresseeRecord postAddrAgentAddresseeRecord="вул. Архівна, 5" cityAddrAgentAddresseeRecord="Прикладне"
        areaAddrAgentAddresseeRecord="Прикладний район" regionAddrAgentAddresseeRecord="Полтавська область"
        postCodeAddrAgentAddresseeRecord="00001" eContactAddrAgentAddresseeRecord="info@archive.example"/>
  </AgentAdresseRecord>
  <ArchivalPreserv>
    <MetadataArchivalPreserv dataRecordMetadataArchivalPreserv="2021-02-15" fileRecordMetadataArchivalPreserv="case-12.xml"
        numberFundMetadataArchivalPreserv="Р-214" nameFundMetadataArchivalPreserv="Прикладненська міська рада"
        numberInventoryMetadataArchivalPreserv="3" nameInventoryMetadataArchivalPreserv="Електронні справи постійного зберігання"
        dateInventoryMetadataArchivalPreserv="2021" numberFolderMetadataArchivalPreserv="12"
        titleFolderMetadataArchivalPreserv="Звіти про реконструкцію водогону"
        dateFolderMetadataArchivalPreserv="2019–2020" periodFolderMetadataArchivalPreserv="75"/>
    <Record nameFileRecord="12-001.xml" titleRecord="Звіт про стан водогону" pageRecord="1-22"/>
    <Record nameFileRecord="12-002.xml" titleRecord="Акт приймання насосної станції" pageRecord="23-27"/>
    <LocateHistoryArchivalPreserv dateLocateHistoryArchivalPreserv="2021-09-01"
        identifierMediaLocateHistoryArchivalPreserv="Сховище 1, носій 0042" typeMediaLocateHistoryArchivalPreserv="LTO-8"
        linkFileLocateHistoryArchivalPreserv="vault/r-214/3/12" linkFileReservLocateHistoryArchivalPreserv="backup/r-214/3/12"/>
    <VerificHistoryArchivalPreserv dateVerificHistoryArchivalPreserv="2021-09-02">
      <AgentVerificHistoryArchivalPreserv fullNameAgentVerificHistoryArchivalPreserv="Архівний відділ міста Прикладне"
          stateCodeAgentVerificHistoryArchivalPreserv="00990020" mandateAgentVerificHistoryArchivalPreserv="Зберігання архівних документів">
        <AddrAgentVerificHistoryArchivalPreserv postAddrAgentVerificHistoryArchivalPreserv="вул. Архівна, 5" cityAddrAgentVerificHistoryArchivalPreserv="Прикладне"
            areaAddrAgentVerificHistoryArchivalPreserv="Прикладний район" regionAddrAgentVerificHistoryArchivalPreserv="Полтавська область"
            postCodeAddrAgentVerificHistoryArchivalPreserv="00001" eContactAddrAgentVerificHistoryArchivalPreserv="info@archive.example"/>
        <OffPersAgentVerificHistoryArchivalPreserv nameOffPersAgentVerificHistoryArchivalPreserv="Особа В"
            rankOffPersAgentVerificHistoryArchivalPreserv="архівіст" loginOffPersAgentVerificHistoryArchivalPreserv="keeper-07"/>
      </AgentVerificHistoryArchivalPreserv>
      <ResultUIOVerificHistoryArchivalPreserv identifierResultUIOVerificHistoryArchivalPreserv="case-12" validResultUIOVerificHistoryArchivalPreserv="0">
        <ResultSignUIOVerificHistoryArchivalPreserv identifierResultSignUIOVerificHistoryArchivalPreserv="sign-12" validResultSignUIOVerificHistoryArchivalPreserv="0"/>
      </ResultUIOVerificHistoryArchivalPreserv>
    </VerificHistoryArchivalPreserv>
  </ArchivalPreserv>
</UIO>
