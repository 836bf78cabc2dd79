<?xml version="1.0" encoding="UTF-8"?>
<!-- Invented. The units, descriptions and objects are in hkb-collections.xml. -->
<HKB xmlns="https://w3id.org/fondsgraph/hkb">
  <Ustanova>
    <OznakaUstanove>GMP</OznakaUstanove>
    <Naziv>Gradski muzej Primjerovo</Naziv>
    <Vrsta><Vrsta>muzej</Vrsta></Vrsta>
    <Adresa>
      <Mjesto>Primjerovo</Mjesto>
      <UlicaIBroj>Muzejski trg 1</UlicaIBroj>
      <Zupanija>Primorsko-goranska</Zupanija>
      <Zemlja>Hrvatska</Zemlja>
      <Url>https://muzej.example/</Url>
      <Email>info@muzej.example</Email>
    </Adresa>
    <ProjektUstanove><Identifikator>P-1</Identifikator><Uloga>nositelj</Uloga></ProjektUstanove>
    <ProjektUstanove><Identifikator>P-2</Identifikator><Uloga>izvršitelj</Uloga></ProjektUstanove>
    <UslugaUstanove><Identifikator>US-1</Identifikator></UslugaUstanove>
    <Zapis><Status>objavljen</Status><Nastanak>2008-02-01</Nastanak><ZadnjaPromjena>2008-02-01</ZadnjaPromjena><Vlasnik>urednik-1</Vlasnik></Zapis>
  </Ustanova>
  <Ustanova>
    <OznakaUstanove>GMP-A</OznakaUstanove>
    <Naziv>Arhiv Gradskog muzeja Primjerovo</Naziv>
    <HijerarhijskiOdnos><IdViseUstanove>GMP</IdViseUstanove></HijerarhijskiOdnos>
    <Vrsta><Vrsta>arhiv</Vrsta></Vrsta>
    <UslugaUstanove><Identifikator>US-2</Identifikator></UslugaUstanove>
    <Zapis><Status>objavljen</Status><Nastanak>2008-02-01</Nastanak><ZadnjaPromjena>2008-02-01</ZadnjaPromjena><Vlasnik>urednik-1</Vlasnik></Zapis>
  </Ustanova>
  <FizickaLokacija>
    <Identifikator>L-1</Identifikator>
    <Naziv>Zgrada muzeja</Naziv>
    <Adresa>Muzejski trg 1, Primjerovo</Adresa>
    <UstanovaLokacije><Ustanova>GMP</Ustanova><DrugiKorisnik>GMP-A</DrugiKorisnik></UstanovaLokacije>
  </FizickaLokacija>
  <FizickaLokacija>
    <Identifikator>L-2</Identifikator>
    <Naziv>Čitaonica na prvom katu</Naziv>
    <HijerarhijskiOdnos><IdViseLokacije>L-1</IdViseLokacije><RedniBroj>1</RedniBroj></HijerarhijskiOdnos>
    <UstanovaLokacije><Ustanova>GMP-A</Ustanova></UstanovaLokacije>
  </FizickaLokacija>
  <ElektronickaLokacija>
    <Identifikator>E-1</Identifikator>
    <Tip>vanjska</Tip>
    <Naziv>Mrežna galerija</Naziv>
    <Lokator>https://muzej.example/razglednice/</Lokator>
  </ElektronickaLokacija>
  <ElektronickaLokacija>
    <Identifikator>E-2</Identifikator>
    <Tip>interna</Tip>
    <Naziv>Spremište izvornih snimaka</Naziv>
    <Lokator>https://spremiste.muzej.example/tiff/</Lokator>
  </ElektronickaLokacija>
  <Usluga>
    <Identifikator>US-1</Identifikator>
    <Naziv>Razglednice na mreži</Naziv>
    <Vrsta>website</Vrsta>
    <Jezik>engleski</Jezik>
    <Jezik>hrvatski</Jezik>
    <Dostupnost>slobodno</Dostupnost>
    <UslugaProjekta>P-2</UslugaProjekta>
    <LokacijaUsluge><Identifikator>E-1</Identifikator></LokacijaUsluge>
    <Zapis><Status>objavljen</Status><Nastanak>2008-09-01</Nastanak><ZadnjaPromjena>2008-09-01</ZadnjaPromjena><Vlasnik>urednik-1</Vlasnik></Zapis>
  </Usluga>
  <Usluga>
    <Identifikator>US-2</Identifikator>
    <Naziv>Arhivska čitaonica</Naziv>
    <Vrsta>čitaonica</Vrsta>
    <Jezik>hrvatski</Jezik>
    <Dostupnost>uz najavu</Dostupnost>
    <JediniceGradjeUsluge>F-7</JediniceGradjeUsluge>
    <JediniceGradjeUsluge>ZB-1</JediniceGradjeUsluge>
    <LokacijaUsluge><Identifikator>L-2</Identifikator></LokacijaUsluge>
    <Zapis><Status>objavljen</Status><Nastanak>2008-02-01</Nastanak><ZadnjaPromjena>2008-02-01</ZadnjaPromjena><Vlasnik>urednik-1</Vlasnik></Zapis>
  </Usluga>
  <Projekt>
    <Identifikator>P-1</Identifikator>
    <Naziv>Baština Primjerova</Naziv>
    <Status>u tijeku</Status>
    <Pocetak>2007</Pocetak>
    <HkbStatus><Hkb>true</Hkb><Status>prihvaćen</Status><DatumStatusa>2007-11-20</DatumStatusa><DatumUpisa>2007-10-01</DatumUpisa><Zaduzenje>urednik-3</Zaduzenje></HkbStatus>
  </Projekt>
  <Projekt>
    <Identifikator>P-2</Identifikator>
    <Naziv>Digitalizacija razglednica</Naziv>
    <NacinDigitalizacije>iz izvornika</NacinDigitalizacije>
    <Status>dovršen</Status>
    <Pocetak>2008-03</Pocetak>
    <Zavrsetak>2008-12-19</Zavrsetak>
    <VisiProjekt>P-1</VisiProjekt>
  </Projekt>
</HKB>
