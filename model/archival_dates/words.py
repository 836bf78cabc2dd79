"""The words of dates in ten languages.

They are English, Croatian, Czech, Slovene, Ukrainian, French, German, Dutch, Italian and Spanish.
A word counts without its case, accents and full stops. `_` joins the words of a phrase.
"""

MONTHS = (
    """january jan siječanj siječnja siječnju sij leden ledna lednu januar januarja januarju
    januara січень січня січні січ janvier janv jänner jän januari gennaio genn gen enero ene""",
    """february feb febr veljača veljače veljači velj únor února únoru februar februarja februarju
    februara лютий лютого лютому лют février févr fév feber februari febbraio febb febbr febrero""",
    """march mar ožujak ožujka ožujku ožu březen března březnu marec marca marcu mart marta
    березень березня березні берез бер mars märz maerz mär mrz maart mrt marzo""",
    """april apr travanj travnja travnju tra duben dubna dubnu aprila aprilu квітень квітня квітні
    квіт avril avr aprile abril abr""",
    """may svibanj svibnja svibnju svi květen května květnu maj maja maju травень травня травні
    трав mai mei maggio magg mag mayo""",
    """june jun lipanj lipnja lipnju lip červen června červnu junij junija juniju juna червень
    червня червні черв juin juni giugno giu junio""",
    """july jul srpanj srpnja srpnju červenec července červenci julij julija juliju jula липень
    липня липні лип juillet juil juill juli luglio lug lugl julio""",
    """august aug kolovoz kolovoza kolovozu kol srpen srpna srpnu avgust avgusta avgustu avg
    augusta серпень серпня серпні серп août augustus agosto ago ag""",
    """september sep sept rujan rujna rujnu ruj září septembra septembru septembar вересень вересня
    вересні верес вер septembre settembre sett set septiembre setiembre""",
    """october oct listopada říjen října říjnu oktober oktobra oktobru oktobar okt жовтень жовтня
    жовтні жовт octobre ottobre ott octubre""",
    """november nov studeni studenoga studenog studenom studenome stu novembra novembru novembar
    листопад листопада листопаді листоп лист novembre noviembre""",
    """december dec prosinac prosinca prosincu prosinec prosince prosinci pro pros decembra
    decembru decembar грудень грудня грудні груд décembre dezember dez dicembre dic diciembre""",
)
CROATIAN_OR_CZECH = {7: "srp", 10: "listopad listopadu lis"}
"""By their month in Croatian. In Czech they are the month after it."""

ORDINALS = (
    """first prva prvo prve prvoj prvi první перша першої першій перш premier première erste ersten
    erstes eerste primo prima primero primera primer""",
    """second druga druge drugoj drugi druhá druhé друга другої другій друг seconde deuxième zweite
    zweiten zweites tweede secondo seconda segundo segunda""",
    """third treća treće třetí tretja tretje третя третьої troisième dritte dritten drittes derde
    terzo terza tercer tercero tercera""",
    """fourth četvrta četvrte čtvrtá čtvrté četrta четверта quatrième vierte viertes vierde quarta
    cuarta""",
)
LAST = """last zadnja zadnje posljednja posljednje poslední остання останньої dernier dernière
    letzte letzten letztes laatste ultimo ultima"""
ENGLISH_ORDINALS = """fifth sixth seventh eighth ninth tenth eleventh twelfth thirteenth fourteenth
    fifteenth sixteenth seventeenth eighteenth nineteenth twentieth twenty_first"""
ITALIAN_CENTURIES = """duecento trecento quattrocento cinquecento seicento settecento ottocento
    novecento"""
"""From the 1200s on."""

BY_KIND = {
    "-": """to through thru till until up_to do až až_do до по au jusqu_à jusqu_au jusqu_en bis
        bis_zum tot tot_en_met ended završeno ukončeno закінчено закінчена al fino_a fino_al
        sino_al hasta""",
    "&": "and i te a in і й та et und en sowie e ed y",
    "|": "or ili nebo ali або чи ou oder o oppure",
    "F": """from since od ode від з із depuis à_partir_de à_partir_du von vom seit ab van vanaf
        sinds begun započeto розпочато почато розпочата da dal dall dalla a_partire_dal desde
        a_partir_del""",
    "W": "between između mezi med між entre zwischen tussen tra_il tra_la tra_gli fra",
    "<": """before pre ante prior_to not_after no_later_than not_later_than prije najkasnije před
        nejpozději раніше не_пізніше не_пізн avant au_plus_tard vor nicht_nach spätestens voor
        uiterlijk niet_na prima_del prima_di prima_dell anteriore_a anteriore_al non_dopo entro
        antes anterior_a anterior_al no_después""",
    ">": """after post not_before no_earlier_than not_earlier_than poslije nakon najranije po
        nejdříve після не_раніше не_ран après au_plus_tôt nach nicht_vor frühestens na niet_voor
        dopo posteriore_a posteriore_al non_prima_del después posterior_a posterior_al no_antes""",
    "+": """later following t_p_q später folgende posteriore posterior
        onward onwards and_later or_later and_after or_after ff et_seq nadalje i_dalje dalje
        naprej a_dále a_později і_далі et_après et_suiv und_später en_later e_v in_poi e_seguenti
        e_segg e_successivi o_dopo en_adelante y_siguientes y_ss o_después o_posterior""",
    "=": """earlier t_a_q früher anteriore anterior
        or_earlier and_earlier or_before i_ranije a_dříve et_avant und_früher en_eerder o_prima
        o_antes o_anterior""",
    "P": """present the_present date today now ongoing current continuing danas dosud dodnes
        současnost současnosti danes сьогодні дотепер досі теперішній_час ce_jour nos_jours
        aujourd_hui présent heute laufend lfd heden nu oggi hoy actualidad presente""",
    "~": """circa ca cca cir circ approximately approx about around probably possibly perhaps
        likely oko približno otprilike vjerojatno asi kolem okolo přibližně zhruba okoli okrog ok
        verjetno близько бл приблизно орієнтовно vers environ env autour probablement um etwa gegen
        ungefähr vermutlich wohl omstreeks omstr rond ongeveer vermoedelijk presumably presumed
        estimated uncertain verso intorno_al attorno_al probabilmente forse hacia alrededor
        aproximadamente aprox probablemente cerca""",
    "U": """undated no_date no_dates not_dated n_d nd unknown date_unknown undetermined s_d sd s_a
        sine_dato sine_anno bez_datuma bez_godine nedatirano nepoznato b_d b_g bez_data nedatováno
        b_r neznámé brez_datuma brez_letnice b_l neznano без_дати б_д б_р невідомо не_датовано
        sans_date non_daté non_datée non_datés inconnue o_j o_d ohne_datum ohne_jahr undatiert
        unbekannt z_j z_d zonder_datum zonder_jaar ongedateerd onbekend senza_data non_datato
        sconosciuta sin_fecha sin_data sin_año s_f desconocida""",
    "K": """bulk bulk_dates predominant predominantly mostly mainly pretežno uglavnom převážně
        переважно surtout principalement überwiegend hoofdzakelijk voornamelijk prevalentemente
        predominante principalmente""",
    "C": """century centuries cent stoljeće stoljeća stoljeću stolj st vijek vijeka století stol
        stoletje stoletja stoletju століття столітті століть ст сторіччя siècle siècles s
        jahrhundert jahrhunderts jahrhunderte jh jhd jhdt jhs jahrh eeuw eeuwen secolo secoli sec
        secc siglo siglos ss""",
    "L": "années jaren anni años década decenio decennio",
    "a": """early beginning start početak početkom početka poč počátek počátkem počátku začátek
        začátku začetek začetku zač початок початку поч début anfang frühes frühe frühen begin
        vroege inizio inizi primi principio principios comienzos inicios""",
    "b": """mid middle sredina sredinom sredine sredini sredi середина середини середині сер milieu
        mitte midden medio mediados""",
    "z": """late end kraj krajem kraja konec koncem konce koncu konca кінець кінця кінці кін fin
        ende spätes späte späten eind einde fine finales fines final""",
    "H": """half polovica polovice polovici polovina polovine poloviny pol половина половини
        половині пол moitié hälfte helft metà mitad""",
    "T": "trećina trećine třetina třetiny tretjina третина третини tiers drittel tercio",
    "Q": """quarter četvrtina četvrtine četvrt čtvrtina čtvrtiny četrtina чверть чверті quart
        viertel kwart quarto cuarto""",
    "S": """spring summer autumn fall winter christmas easter proljeće ljeto jesen zima jaro podzim
        pomlad poletje весна літо осінь зима printemps été automne hiver frühjahr frühling sommer
        herbst lente voorjaar zomer herfst najaar spr sum primavera estate autunno inverno verano
        otoño invierno""",
    "B": """bc bce b_c b_c_e pr_kr prije_krista p_n_e pr_n_e prije_nove_ere př_n_l př_kr
        před_kristem pr_n_š pr_n_št до_н_е до_нашої_ери av_j_c avant_j_c av_jc avant_notre_ère
        v_chr v_u_z vor_christus voor_christus v_c a_c a_de_c avanti_cristo antes_de_cristo""",
    "A": """ad ce a_d c_e po_kr poslije_krista n_e n_l n_š n_št н_е нашої_ери ap_j_c apr_j_c
        après_j_c de_notre_ère n_chr u_z nach_christus na_chr na_christus d_c d_de_c dopo_cristo
        después_de_cristo""",
    "!": """ah a_h hijri hijra hegira hégire hidžre hidžri хіджри hidschra islamic hebrew
        anno_mundi a_m bp républicain egira years_ago""",
    # What a date is of. These words serve in its text, and as the kind that an attribute gives it.
    "E": """creation created made written composed drawn painted photographed taken recorded filmed
        compiled signed postmarked revised arranged orchestrated production produced accumulation
        accumulated record_keeping recordkeeping nastanak nastanka nastalo vznik vzniku створення
        створено créé entstehung entstehungszeit entstanden laufzeit ontstaan vervaardiging creatie
        creazione produzione creación producción acumulación formación""",
    "G": """publication published issued printed reprint reprinted copyright copyrighted registered
        broadcast aired air_date released performed captured objavljeno izdano vydání vydáno видання
        видано publié diffusion erschienen veröffentlicht gedruckt uitgegeven gepubliceerd
        pubblicazione pubblicato publicación publicado""",
    "N": """digitized digitised digitization digitisation scanned microfilmed reformatted migrated
        acquired acquisition accessioned donated deaccession deaccessioned processed catalogued
        cataloged accessed digitalizirano digitalizacija digitalizace digitalizováno оцифровано
        оцифрування numérisé numérisation digitalisiert digitalisierung verfilmt gedigitaliseerd
        digitalisering digitalizzato digitalizzazione digitalizado digitalización""",
    "%": "i_e id_est recte",
    "R": "see vidi viz glej див voir siehe zie vedi véase",
    # These change nothing. A year that stands beside one is that year.
    "": """the of on year years dated inclusive anno monday tuesday wednesday thursday
        friday saturday sunday u g god godina godine godini v r rok roku roce rokem letom léta let
        letech leto letu letih l у в р рр рік року році роки років роках de du le la les l_année
        année im am jahr jahre jahren des der dem den het jaar il lo nel nell dell della dello dei
        degli di el los las del año""",
}
"""By the letter or sign that stands for the kind in `tokens`."""
