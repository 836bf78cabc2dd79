<?xml version="1.0" encoding="UTF-8"?>
<!-- Invented: an archive's decisions on five records of a town office. -->
<Seznam xmlns="http://www.mvcr.cz/nsesss/v4" ID="rozhodnuti-2024-17" identifikatorArchivu="900000010"
        identifikatorPuvodce="00000019" identifikatorSkartacnihoRizeni="SR-2024-17"
        datumVytvoreni="2024-03-12T09:30:00+01:00">
  <EntitaSeznamu>
    <Identifikator zdroj="ERMS">MUPR-2013-000141</Identifikator>
    <Operace>vybrat za archiválii</Operace>
  </EntitaSeznamu>
  <EntitaSeznamu>
    <Identifikator zdroj="ERMS">MUPR-2013-000162</Identifikator>
    <Operace>zničit</Operace>
  </EntitaSeznamu>
  <EntitaSeznamu>
    <Identifikator zdroj="ERMS">MUPR-2013-000207</Identifikator>
    <Operace>vybrat za archiválii</Operace>
  </EntitaSeznamu>
  <EntitaSeznamu>
    <Identifikator zdroj="ERMS">MUPR-2013-000318</Identifikator>
    <Operace>předložit k výběru</Operace>
  </EntitaSeznamu>
  <EntitaSeznamu>
    <Identifikator zdroj="ERMS">MUPR-2013-000455</Identifikator>
    <Operace>vyřadit z výběru</Operace>
  </EntitaSeznamu>
</Seznam>
