<?xml version="1.0" encoding="UTF-8"?>
<!-- Invented: the archive confirms that it has taken in one of the two records that it selected. -->
<Seznam xmlns="http://www.mvcr.cz/nsesss/v4" ID="prejimka-2024-08" identifikatorArchivu="900000010"
        identifikatorPuvodce="00000019" identifikatorSkartacnihoRizeni="SR-2024-17"
        identifikatorPrejimky="PR-2024-08" datumVytvoreni="2024-06-04T14:05:00+02:00">
  <EntitaSeznamu>
    <Identifikator zdroj="ERMS">MUPR-2013-000141</Identifikator>
    <IdentifikatorDA zdroj="DA">DA-2024-0000731</IdentifikatorDA>
  </EntitaSeznamu>
</Seznam>
