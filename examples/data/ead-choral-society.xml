<?xml version="1.0" encoding="UTF-8"?>
<!-- An invented finding aid in EAD3. The archive, the society and the records do not exist. -->
<ead xmlns="http://ead3.archivists.org/schema/">
  <control>
    <recordid>S7</recordid>
    <filedesc><titlestmt><titleproper>Guide to the Exampleton Choral Society collection</titleproper></titlestmt></filedesc>
    <maintenancestatus value="new"/>
    <maintenanceagency><agencycode>ZZ-EXA</agencycode><agencyname>Exampleton Town Archives</agencyname></maintenanceagency>
    <maintenancehistory>
      <maintenanceevent>
        <eventtype value="created"/><eventdatetime>2024</eventdatetime><agenttype value="human"/><agent>Archivist</agent>
      </maintenanceevent>
    </maintenancehistory>
  </control>
  <archdesc level="collection">
    <did>
      <unitid repositorycode="ZZ-EXA">S7</unitid>
      <unittitle>Exampleton Choral Society</unittitle>
      <unitdatestructured>
        <daterange><fromdate standarddate="1923">1923</fromdate><todate standarddate="1987">1987</todate></daterange>
      </unitdatestructured>
      <physdescstructured coverage="whole" physdescstructuredtype="spaceoccupied">
        <quantity>0.6</quantity><unittype>linear metres</unittype>
      </physdescstructured>
      <origination><corpname><part>Exampleton Choral Society</part></corpname></origination>
      <repository><corpname><part>Exampleton Town Archives</part></corpname></repository>
    </did>
    <controlaccess><subject><part>Choirs</part><part>20th century</part></subject></controlaccess>
    <dsc>
      <c level="file">
        <did>
          <unittitle>Concert programmes</unittitle>
          <unitdatestructured>
            <dateset>
              <datesingle standarddate="1923">1923</datesingle>
              <daterange><fromdate standarddate="1950">1950</fromdate><todate standarddate="1987">1987</todate></daterange>
            </dateset>
          </unitdatestructured>
          <container localtype="box">1</container>
        </did>
      </c>
      <c level="file" audience="internal">
        <did><unittitle>Members' addresses</unittitle></did>
      </c>
    </dsc>
  </archdesc>
</ead>
