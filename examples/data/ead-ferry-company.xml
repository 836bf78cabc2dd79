<?xml version="1.0" encoding="UTF-8"?>
<!-- An invented finding aid in EAD 2002. The archive, the company and the records do not exist. -->
<ead xmlns="urn:isbn:1-931666-22-9" xmlns:xlink="http://www.w3.org/1999/xlink">
  <eadheader>
    <eadid countrycode="ZZ" mainagencycode="ZZ-EXA">F12</eadid>
    <filedesc>
      <titlestmt><titleproper>Guide to the records of the Exampleton Ferry Company</titleproper></titlestmt>
      <publicationstmt><publisher>Exampleton Town Archives</publisher></publicationstmt>
    </filedesc>
    <revisiondesc><change><date>2024</date><item>Photographs added.</item></change></revisiondesc>
  </eadheader>
  <archdesc level="fonds">
    <did>
      <unitid countrycode="ZZ" repositorycode="ZZ-EXA">F12</unitid>
      <unittitle>Exampleton Ferry Company</unittitle>
      <unitdate normal="1901/1968" type="inclusive">1901–1968</unitdate>
      <physdesc><extent>2.4 linear metres</extent></physdesc>
      <origination><corpname source="local" authfilenumber="C-41">Exampleton Ferry Company</corpname></origination>
      <repository><corpname>Exampleton Town Archives</corpname></repository>
      <langmaterial><language langcode="eng">English</language></langmaterial>
      <physloc audience="internal">Strongroom 2, bay 14</physloc>
    </did>
    <bioghist>
      <head>History of the company</head>
      <p>The company ran the river crossing until a bridge replaced it.</p>
      <chronlist>
        <chronitem><date>1901</date><event>First crossing, by the steamer <emph render="italic">Heron</emph></event></chronitem>
        <chronitem><date>1968</date><event>Wound up</event></chronitem>
      </chronlist>
    </bioghist>
    <scopecontent>
      <p>Minutes, photographs and staff files.</p>
      <p>The log books were lost in a flood.</p>
    </scopecontent>
    <accessrestrict><p>Open, but for the staff files.</p></accessrestrict>
    <controlaccess>
      <subject>Ferries</subject>
      <geogname>Exampleton</geogname>
      <genreform>Photographs</genreform>
    </controlaccess>
    <dsc>
      <c01 level="series">
        <did><unitid>1</unitid><unittitle>Board minutes</unittitle><unitdate normal="1901/1968">1901–1968</unitdate></did>
        <c02 level="file">
          <did><unitid>1.1</unitid><unitdate normal="1901/1930">1901–1930</unitdate><container type="box">1</container></did>
        </c02>
        <c02 level="file">
          <did><unitid>1.2</unitid><unitdate normal="1931/1968">1931–1968</unitdate><container type="box">2</container></did>
        </c02>
      </c01>
      <c01 level="item">
        <did>
          <unitid>2</unitid>
          <unittitle>The Heron at the north pier</unittitle>
          <unitdate normal="1912-06">June 1912</unitdate>
          <dao xlink:type="simple" xlink:href="https://archive.example/images/f12-2.jpg" xlink:title="Scan of the print"/>
        </did>
      </c01>
      <c01 level="series" audience="internal">
        <did><unitid>3</unitid><unittitle>Staff files</unittitle><unitdate normal="1946/1968">1946–1968</unitdate></did>
        <c02 level="file">
          <did><unitid>3.1</unitid><unittitle>Deckhand A, sick leave</unittitle></did>
        </c02>
      </c01>
    </dsc>
  </archdesc>
</ead>
