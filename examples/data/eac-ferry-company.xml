<?xml version="1.0" encoding="UTF-8"?>
<!-- An invented authority record in EAC-CPF 2.0. The archive and the companies do not exist. -->
<eac xmlns="https://archivists.org/ns/eac/v2">
  <control maintenanceStatus="new" publicationStatus="published">
    <recordId>C-41</recordId>
    <maintenanceAgency>
      <agencyCode>ZZ-EXA</agencyCode>
      <agencyName>Exampleton Town Archives</agencyName>
    </maintenanceAgency>
    <maintenanceHistory>
      <maintenanceEvent maintenanceEventType="created">
        <agent agentType="machine">Catalogue export</agent>
        <eventDateTime standardDateTime="2024-03-01"/>
      </maintenanceEvent>
    </maintenanceHistory>
    <languageDeclaration languageCode="eng" scriptCode="Latn"/>
  </control>
  <cpfDescription>
    <identity>
      <entityType value="corporateBody"/>
      <nameEntry status="authorized"><part>Exampleton Ferry Company</part></nameEntry>
      <nameEntry status="alternative">
        <part>Exampleton Steam Ferry</part>
        <useDates><dateRange><fromDate standardDate="1901">1901</fromDate><toDate standardDate="1919">1919</toDate></dateRange></useDates>
      </nameEntry>
      <identityId localType="company register">https://companies.example/id/20417</identityId>
    </identity>
    <description>
      <functions><function><term>Ferry services</term></function></functions>
      <legalStatuses><legalStatus><term>Limited company</term></legalStatus></legalStatuses>
      <places><place><placeName>Exampleton</placeName><placeRole>Seat</placeRole></place></places>
      <existDates>
        <dateRange>
          <fromDate standardDate="1901-04-15">15 April 1901</fromDate>
          <toDate standardDate="1968">1968</toDate>
        </dateRange>
      </existDates>
      <biogHist>
        <p>Local traders founded the company to carry goods and passengers over the river.</p>
        <p audience="internal">The last owner's family disputes the accounts of the winding-up.</p>
      </biogHist>
    </description>
    <relations>
      <relation>
        <targetEntity targetType="corporateBody" valueURI="C-57"><part>Exampleton Bridge Trust</part></targetEntity>
        <date standardDate="1968">1968</date>
        <relationType>temporal</relationType>
        <targetRole>successor</targetRole>
      </relation>
    </relations>
  </cpfDescription>
</eac>
