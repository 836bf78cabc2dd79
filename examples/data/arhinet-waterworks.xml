<?xml version="1.0" encoding="UTF-8"?>
<!-- An invented example: the holder, its numbers and its records do not exist. -->
<ARHiNET xmlns="http://arhinet.arhiv.hr/ARHiNET.xsd">
  <RegistraturnaJedinica ImateljId="90001" RazinaId="0" Signatura="1" Naziv="Ogledni vodovod Đakovo" GodinaOd="1952" GodinaDo="2004">
    <Sadrzaj>Gradivo izmišljenog komunalnog poduzeća: upravljanje, gradnja mreže i računovodstvo.</Sadrzaj>
    <Stvaratelj StvarateljId="90501" UlogaId="1" Razdoblje="1952-2004">
      <NapomenaOStvaratelju>Do 1964. djeluje kao gradska služba.</NapomenaOStvaratelju>
    </Stvaratelj>
    <RegistraturnaJedinica RazinaId="2" Signatura="1" Naziv="Upravljanje" GodinaOd="1952" GodinaDo="2004">
      <RegistraturnaJedinica RazinaId="3" Signatura="1" Naziv="Zapisnici radničkog savjeta" GodinaOd="1952" GodinaDo="1990">
        <NapomenaORazdoblju>Nema zapisnika za 1971. i 1972.</NapomenaORazdoblju>
        <Oznaka Naziv="RS-1" VrstaOstaleOznakeId="6"/>
        <Gradja KomPodvrstaId="4"/>
        <Gradja KomPodvrstaId="1"/>
        <Medij VrstaMedijaId="1"/>
        <KolicinaArhivskihJedinica MjernaJedinicaId="1" Kolicina="0.8"/>
        <KolicinaTehnickihJedinica VrstaTehnickeJediniceId="43" Kolicina="12">
          <TvarneZnacajke>Dva hrpta su oštećena.</TvarneZnacajke>
        </KolicinaTehnickihJedinica>
      </RegistraturnaJedinica>
      <RegistraturnaJedinica RazinaId="3" Signatura="2" Naziv="Statuti i pravilnici" GodinaOd="1964" GodinaDo="2004">
        <Gradja KomPodvrstaId="1"/>
        <Medij VrstaMedijaId="1"/>
        <KolicinaArhivskihJedinica MjernaJedinicaId="1" Kolicina="0.2"/>
        <KolicinaTehnickihJedinica VrstaTehnickeJediniceId="26" Kolicina="2"/>
      </RegistraturnaJedinica>
    </RegistraturnaJedinica>
    <RegistraturnaJedinica RazinaId="2" Signatura="2" Naziv="Gradnja vodovodne mreže" GodinaOd="1958" GodinaDo="1999">
      <RegistraturnaJedinica RazinaId="4" Signatura="1" Naziv="Vodotoranj" GodinaOd="1958" GodinaDo="1961">
        <Sadrzaj>Nacrti, troškovnici i fotografije gradilišta.</Sadrzaj>
        <Napomena>Nacrti su snimljeni na mikrofilm.</Napomena>
        <Gradja KomPodvrstaId="25"/>
        <Medij VrstaMedijaId="1"/>
        <Medij VrstaMedijaId="3"/>
        <Medij VrstaMedijaId="4"/>
        <KolicinaArhivskihJedinica MjernaJedinicaId="1" Kolicina="0.5"/>
        <KolicinaArhivskihJedinica MjernaJedinicaId="6" Kolicina="240"/>
        <KolicinaTehnickihJedinica VrstaTehnickeJediniceId="67" Kolicina="3"/>
      </RegistraturnaJedinica>
      <RegistraturnaJedinica RazinaId="4" Signatura="2" Naziv="Crpilište i cjevovodi" GodinaOd="1975" GodinaDo="1999">
        <Gradja KomPodvrstaId="48"/>
        <Medij VrstaMedijaId="1"/>
        <KolicinaArhivskihJedinica MjernaJedinicaId="1" Kolicina="1.5"/>
      </RegistraturnaJedinica>
    </RegistraturnaJedinica>
    <RegistraturnaJedinica RazinaId="2" Signatura="3" Naziv="Završni računi" GodinaOd="1964" GodinaDo="2004">
      <Medij VrstaMedijaId="10"/>
      <KolicinaTehnickihJedinica VrstaTehnickeJediniceId="16" Kolicina="2"/>
    </RegistraturnaJedinica>
  </RegistraturnaJedinica>
</ARHiNET>
