<?xml version="1.0" encoding="UTF-8"?>
<!-- Invented, with its institutions, codes and signature: a restricted cover. -->
<UIO formatUIO="XML" versionUIO="1.0" codeLanguageUIO="uk" encodingUIO="UTF-8">
  <Access codeAccess="1" nameRequisitesFileRestrictionAccess="Для службового користування"
      groundsActionFileRestrictionAccess="Інструкція про службову інформацію" groundsPeriodFileRestrictionAccess="Перелік відомостей, пункт 4"
      periodRestrictionAccess="10 років">
    <PersFileRestrictionAccess namePersFileRestrictionAccess="Особа Г" rankOffPersFileRestrictionAccess="міський голова"/>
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
            nameProgSignOffPersDepartmentAgentAuthor="Підпис «Приклад»" nameFileSignOffPersDepartmentAgentAuthor="case-13.p7s"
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
    <MetadataArchivalPreserv dataRecordMetadataArchivalPreserv="2021-02-15" fileRecordMetadataArchivalPreserv="case-13.xml"
        numberFundMetadataArchivalPreserv="Р-214" nameFundMetadataArchivalPreserv="Прикладненська міська рада"
        numberInventoryMetadataArchivalPreserv="3" nameInventoryMetadataArchivalPreserv="Електронні справи постійного зберігання"
        dateInventoryMetadataArchivalPreserv="2021" numberFolderMetadataArchivalPreserv="13"
        titleFolderMetadataArchivalPreserv="Плани охорони водозабору"
        dateFolderMetadataArchivalPreserv="2020" periodFolderMetadataArchivalPreserv="75"/>
    <Record nameFileRecord="13-001.xml" titleRecord="Схема постів охорони водозабору" pageRecord="1-6"/>
    <LocateHistoryArchivalPreserv dateLocateHistoryArchivalPreserv="2021-09-01"
        identifierMediaLocateHistoryArchivalPreserv="Сховище 1, носій 0042" typeMediaLocateHistoryArchivalPreserv="LTO-8"
        linkFileLocateHistoryArchivalPreserv="vault/r-214/3/13" linkFileReservLocateHistoryArchivalPreserv="backup/r-214/3/13"/>
    <VerificHistoryArchivalPreserv dateVerificHistoryArchivalPreserv="2021-09-02">
      <AgentVerificHistoryArchivalPreserv fullNameAgentVerificHistoryArchivalPreserv="Архівний відділ міста Прикладне"
          stateCodeAgentVerificHistoryArchivalPreserv="00990020" mandateAgentVerificHistoryArchivalPreserv="Зберігання архівних документів">
        <AddrAgentVerificHistoryArchivalPreserv postAddrAgentVerificHistoryArchivalPreserv="вул. Архівна, 5" cityAddrAgentVerificHistoryArchivalPreserv="Прикладне"
            areaAddrAgentVerificHistoryArchivalPreserv="Прикладний район" regionAddrAgentVerificHistoryArchivalPreserv="Полтавська область"
            postCodeAddrAgentVerificHistoryArchivalPreserv="00001" eContactAddrAgentVerificHistoryArchivalPreserv="info@archive.example"/>
        <OffPersAgentVerificHistoryArchivalPreserv nameOffPersAgentVerificHistoryArchivalPreserv="Особа В"
            rankOffPersAgentVerificHistoryArchivalPreserv="архівіст" loginOffPersAgentVerificHistoryArchivalPreserv="keeper-07"/>
      </AgentVerificHistoryArchivalPreserv>
      <ResultUIOVerificHistoryArchivalPreserv identifierResultUIOVerificHistoryArchivalPreserv="case-13" validResultUIOVerificHistoryArchivalPreserv="1">
        <ResultSignUIOVerificHistoryArchivalPreserv identifierResultSignUIOVerificHistoryArchivalPreserv="sign-13" validResultSignUIOVerificHistoryArchivalPreserv="1"/>
      </ResultUIOVerificHistoryArchivalPreserv>
    </VerificHistoryArchivalPreserv>
  </ArchivalPreserv>
</UIO>
