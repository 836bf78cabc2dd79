<?xml version="1.0" encoding="UTF-8"?>
<!-- Invented. The institutions, locations, services and projects are in hkb-institutions.xml. -->
<HKB xmlns="https://w3id.org/fondsgraph/hkb">
  <JedinicaGradje>
    <Identifikator>ZB-1</Identifikator>
    <Oznaka>GMP-R</Oznaka>
    <Naziv>Zbirka razglednica Primjerova</Naziv>
    <Opis>Razglednice s pogledima na grad, luku i kupalište.</Opis>
    <Povijest>Zbirka je nastala darovima građana.</Povijest>
    <VrijemeNastanka>
      <Razdoblje>19. i 20. stoljeće</Razdoblje>
      <PocetnaGodina>1895</PocetnaGodina>
      <ZadnjaGodina>1941</ZadnjaGodina>
    </VrijemeNastanka>
    <MjestoNastanka>Primjerovo</MjestoNastanka>
    <Kolicina>1240 razglednica</Kolicina>
    <Razina>zbirka</Razina>
    <Jezik>hrvatski</Jezik>
    <Jezik>talijanski</Jezik>
    <OpisJedinice>OP-1</OpisJedinice>
    <VrstaGradje>razglednice</VrstaGradje>
    <Predmet>luke</Predmet>
    <Predmet>turizam</Predmet>
    <Tema><Naziv>Život u gradu</Naziv><VisaTema>Društvo</VisaTema><RedniBroj>1</RedniBroj></Tema>
    <Podrucje><Regija>Kvarner</Regija><Zemlja>Hrvatska</Zemlja></Podrucje>
    <Mjesto>Primjerovo</Mjesto>
    <Ustanova><Identifikator>GMP</Identifikator><RedniBroj>1</RedniBroj></Ustanova>
    <OdgovornostZaNastanak><Identifikator>A-1</Identifikator><Uloga>fotograf</Uloga></OdgovornostZaNastanak>
    <Autor><Identifikator>A-1</Identifikator><Naziv>Fotografski atelijer A</Naziv></Autor>
    <Projekt>P-2</Projekt>
    <Usluga>US-1</Usluga>
    <DigitalnaDostupnost>djelomično</DigitalnaDostupnost>
    <DigitalnaVrsta>slike</DigitalnaVrsta>
    <DigitalniFormat>JPEG</DigitalniFormat>
    <DigitalniFormat>TIFF</DigitalniFormat>
    <Zapis><Status>objavljen</Status><Nastanak>2008-03-10</Nastanak><ZadnjaPromjena>2009-01-15T10:30:00</ZadnjaPromjena><Vlasnik>urednik-1</Vlasnik></Zapis>
  </JedinicaGradje>
  <JedinicaGradje>
    <Identifikator>ZB-1.1</Identifikator>
    <Naziv>Luka i brodovi</Naziv>
    <HijerarhijskiOdnos><IdViseJedinice>ZB-1</IdViseJedinice><RedniBroj>1</RedniBroj></HijerarhijskiOdnos>
    <Opis>Parobrodi, gatovi i lučka skladišta.</Opis>
    <VrijemeNastanka><Razdoblje>20. stoljeće</Razdoblje><PocetnaGodina>1901</PocetnaGodina><ZadnjaGodina>1938</ZadnjaGodina></VrijemeNastanka>
    <Razina>serija</Razina>
    <Predmet>luke</Predmet>
    <Tema><Naziv>Pomorstvo</Naziv><RedniBroj>1</RedniBroj></Tema>
    <OdgovornostZaNastanak><Identifikator>A-1</Identifikator><Uloga>nakladnik</Uloga></OdgovornostZaNastanak>
    <DigitalnaDostupnost>u cijelosti</DigitalnaDostupnost>
    <Zapis><Status>objavljen</Status><Nastanak>2008-03-11</Nastanak><ZadnjaPromjena>2008-03-11</ZadnjaPromjena><Vlasnik>urednik-1</Vlasnik></Zapis>
  </JedinicaGradje>
  <!-- A draft: it is withheld, and so is the published unit below it. -->
  <JedinicaGradje>
    <Identifikator>ZB-1.2</Identifikator>
    <Naziv>Obiteljska prepiska</Naziv>
    <HijerarhijskiOdnos><IdViseJedinice>ZB-1</IdViseJedinice><RedniBroj>2</RedniBroj></HijerarhijskiOdnos>
    <Opis>Razglednice s osobnim porukama. Čeka se suglasnost darovatelja.</Opis>
    <VrijemeNastanka><Razdoblje>20. stoljeće</Razdoblje><PocetnaGodina>1914</PocetnaGodina><ZadnjaGodina>1941</ZadnjaGodina></VrijemeNastanka>
    <Razina>serija</Razina>
    <Predmet>dopisivanje</Predmet>
    <Tema><Naziv>Život u gradu</Naziv><RedniBroj>1</RedniBroj></Tema>
    <DigitalnaDostupnost>nije dostupno</DigitalnaDostupnost>
    <Zapis><Status>nacrt</Status><Nastanak>2009-01-15</Nastanak><ZadnjaPromjena>2009-01-15</ZadnjaPromjena><Vlasnik>urednik-2</Vlasnik></Zapis>
  </JedinicaGradje>
  <JedinicaGradje>
    <Identifikator>ZB-1.2.1</Identifikator>
    <Naziv>Pozdrav s bojišnice</Naziv>
    <HijerarhijskiOdnos><IdViseJedinice>ZB-1.2</IdViseJedinice><RedniBroj>1</RedniBroj></HijerarhijskiOdnos>
    <Opis>Dopisnica vojne pošte.</Opis>
    <VrijemeNastanka><Razdoblje>20. stoljeće</Razdoblje><PocetnaGodina>1916</PocetnaGodina><ZadnjaGodina>1916</ZadnjaGodina></VrijemeNastanka>
    <Razina>komad</Razina>
    <Predmet>dopisivanje</Predmet>
    <Tema><Naziv>Život u gradu</Naziv><RedniBroj>1</RedniBroj></Tema>
    <DigitalnaDostupnost>nije dostupno</DigitalnaDostupnost>
    <Zapis><Status>objavljen</Status><Nastanak>2009-01-16</Nastanak><ZadnjaPromjena>2009-01-16</ZadnjaPromjena><Vlasnik>urednik-2</Vlasnik></Zapis>
  </JedinicaGradje>
  <JedinicaGradje>
    <Identifikator>F-7</Identifikator>
    <Naziv>Lučka uprava Primjerovo</Naziv>
    <Opis>Upisnici brodova i nacrti lučkih građevina.</Opis>
    <VrijemeNastanka><Razdoblje>19. i 20. stoljeće</Razdoblje><PocetnaGodina>1870</PocetnaGodina><ZadnjaGodina>1945</ZadnjaGodina></VrijemeNastanka>
    <Razina>fond</Razina>
    <Jezik>talijanski</Jezik>
    <Predmet>luke</Predmet>
    <Tema><Naziv>Pomorstvo</Naziv><RedniBroj>1</RedniBroj></Tema>
    <Mjesto>Primjerovo</Mjesto>
    <Ustanova><Identifikator>GMP-A</Identifikator><RedniBroj>1</RedniBroj></Ustanova>
    <Autor><Identifikator>A-2</Identifikator><Naziv>Lučka uprava Primjerovo</Naziv></Autor>
    <Projekt>P-1</Projekt>
    <DigitalnaDostupnost>nije dostupno</DigitalnaDostupnost>
    <Zapis><Status>objavljen</Status><Nastanak>2008-06-02</Nastanak><ZadnjaPromjena>2008-06-02</ZadnjaPromjena><Vlasnik>urednik-1</Vlasnik></Zapis>
  </JedinicaGradje>
  <OpisJedinice>
    <Identifikator>OP-1</Identifikator>
    <Naziv>Kartični katalog razglednica</Naziv>
    <Lokacija>L-2</Lokacija>
    <Pravila>ISBD(NBM)</Pravila>
    <JedinicaGradje>ZB-1</JedinicaGradje>
  </OpisJedinice>
  <!-- Restricted: the object is public, and its location is not. -->
  <Objekt>
    <Identifikator>OB-1</Identifikator>
    <Tip>digitalni</Tip>
    <JedinicaGradje><Identifikator>ZB-1.1</Identifikator><RedniBroj>1</RedniBroj></JedinicaGradje>
    <Naziv>Snimke luke u punoj razlučivosti</Naziv>
    <HijerarhijskiOdnos><RedniBroj>1</RedniBroj></HijerarhijskiOdnos>
    <Lokacija>E-2</Lokacija>
    <Dostupnost>ograničeno</Dostupnost>
  </Objekt>
  <Objekt>
    <Identifikator>OB-2</Identifikator>
    <Tip>digitalni</Tip>
    <JedinicaGradje><Identifikator>ZB-1.1</Identifikator><RedniBroj>2</RedniBroj></JedinicaGradje>
    <Naziv>Snimke luke za pregled</Naziv>
    <HijerarhijskiOdnos><RedniBroj>2</RedniBroj></HijerarhijskiOdnos>
    <Lokacija>E-1</Lokacija>
    <Izvor><Naziv>Umanjene snimke</Naziv><IdentifikatorPredloska>OB-1</IdentifikatorPredloska></Izvor>
    <Dostupnost>korisnička kopija</Dostupnost>
  </Objekt>
</HKB>
