"""What each estimate and each method is called, and the words of a report's methods section.

In an equation, _{...} is a subscript and ^{...} a superscript.
"""

from typing import NamedTuple

from fishlab._core.result import PER_YEAR
from fishlab._stock.indicators import INDICATORS

LENGTH = "length"  # stands for the sample's unit
QUANTITIES = {
    "linf": ("Length that old fish approach, L∞", LENGTH),
    "k": ("Growth coefficient, K", PER_YEAR),
    "t0": ("Age at zero length, t0", "yr"),
    "a": ("Length-weight factor, a", ""),
    "b": ("Length-weight exponent, b", ""),
    "maturity_l50": ("Length at which half are mature", LENGTH),
    "maturity_l95": ("Length at which 95% are mature", LENGTH),
    "capture_l50": ("Length at which the gear keeps half", LENGTH),
    "capture_l95": ("Length at which the gear keeps 95%", LENGTH),
    "z": ("Total mortality, Z", PER_YEAR),
    "m": ("Natural mortality, M", PER_YEAR),
    "f": ("Fishing mortality, F", PER_YEAR),
    "e": ("Share of deaths due to fishing, E", ""),
    "spr": ("Share of unfished spawning left, SPR", ""),
    "lbspr": ("SPR from the lengths alone", ""),
    "f40": ("F that leaves 40% of spawning, F40%", PER_YEAR),
    "f01": ("F past which catch gains little, F0.1", PER_YEAR),
    "fmax": ("F that gives the most catch, Fmax", PER_YEAR),
    "size_limit": ("Minimum size that leaves 40% of spawning", LENGTH),
    "best_yield_size": ("Minimum size that gives the most catch", LENGTH),
    "stock_numbers": ("Fish in the stock, of the sizes caught", "fish"),
    "stock_biomass": ("Their weight", "t"),
    **{name: (meaning, "") for name, (meaning, _) in INDICATORS.items()},
}


class Method(NamedTuple):
    label: str
    text: str = ""
    equation: str = ""
    references: tuple[str, ...] = ()


_GROWTH = "L(t) = L_{∞} (1 − exp(−K (t − t_{0})))"
_LOGISTIC = "P(L) = 1 / (1 + exp(−ln(19) (L − L_{50}) / (L_{95} − L_{50})))"
_BERTALANFFY = (
    "von Bertalanffy, L. (1938). A quantitative theory of organic growth. Human Biology 10: "
    "181–213."
)
_PAULY_1983 = (
    "Pauly, D. (1983). Some simple methods for the assessment of tropical fish stocks. FAO "
    "Fisheries Technical Paper 234."
)
_M_RULE = (
    " The rule is to use the greatest age if it is given, else growth and temperature, else growth "
    "alone. Each draw took M from a lognormal distribution around the prediction."
)

METHODS = {
    "supplied": Method("Supplied", "Values marked as supplied were not estimated from the sample."),
    "assumed_l95": Method("Assumed", "Where only L50 was supplied, L95 was taken as 1.15 L50."),
    "length_weight": Method(
        "Regression",
        "Weight W was related to length L by least squares of ln W on ln L.",
        "W = a L^{b}",
    ),
    "maturity": Method(
        "Logistic regression",
        "The share mature at each length was fitted by binomial regression.",
        _LOGISTIC,
    ),
    "ages": Method(
        "Fit to ages",
        "The von Bertalanffy (1938) curve was fitted to length at age t by least squares. A gear "
        "that catches only the largest of the young fish makes K look too low.",
        _GROWTH,
        (_BERTALANFFY,),
    ),
    "dated_ages": Method(
        "Fit to ages",
        "The ages were whole years, so each was increased by the time from a common birthday to "
        "capture. That birthday was the one that fitted best, and a fish caught near it was placed "
        "in one of two cohorts by its length. The von Bertalanffy (1938) curve was then fitted by "
        "least squares.",
        _GROWTH,
        (_BERTALANFFY,),
    ),
    "cohorts": Method(
        "Cohort model",
        "Each sample's lengths were fitted, by penalised likelihood, as a mixture of yearly "
        "cohorts whose means lie on a von Bertalanffy (1938) curve. Fish varied in birthday, L∞ "
        "and K. Cohorts varied in strength and shrank at the rate Z, and the gear was logistic.",
        _GROWTH,
        (_BERTALANFFY,),
    ),
    "elefan": Method(
        "ELEFAN",
        "ELEFAN I (Pauly and David 1981) found the growth curve that passes through most peaks of "
        "the length frequencies, by a search that is exact in the time of birth.",
        "R_{n} = 10^{ESP / ASP} / 10",
        (
            "Pauly, D. and David, N. (1981). ELEFAN I, a BASIC program for the objective "
            "extraction of growth parameters from length-frequency data. Meeresforschung 28: "
            "205–211.",
        ),
    ),
    "pauly_t0": Method(
        "Pauly's rough rule",
        "Lengths do not give t0. It was taken from a rough empirical rule (Pauly 1983), with L∞ in "
        "cm. Its interval assumes that the rule can miss by a factor of four. No other result uses "
        "it.",
        "log_{10}(−t_{0}) = −0.3922 − 0.2752 log_{10} L_{∞} − 1.038 log_{10} K",
        (_PAULY_1983,),
    ),
    "hamel_cope": Method(
        "Hamel and Cope",
        "Natural mortality came from the greatest age A (Hamel and Cope 2022)." + _M_RULE,
        "M = 5.4 / A",
        (
            "Hamel, O. S. and Cope, J. M. (2022). Development and considerations for application "
            "of a longevity-based prior for the natural mortality rate. Fisheries Research 256: "
            "106477.",
        ),
    ),
    "pauly": Method(
        "Pauly",
        "Natural mortality came from L∞ in cm, K and temperature T in °C (Pauly 1980)." + _M_RULE,
        "log_{10} M = −0.0066 − 0.279 log_{10} L_{∞} + 0.6543 log_{10} K + 0.4634 log_{10} T",
        (
            "Pauly, D. (1980). On the interrelationships between natural mortality, growth "
            "parameters, and mean environmental temperature in 175 fish stocks. Journal du "
            "Conseil 39: 175–192.",
        ),
    ),
    "then_growth": Method(
        "Then, from growth",
        "Natural mortality came from K and from L∞ in cm (Then et al. 2015)." + _M_RULE,
        "M = 4.118 K^{0.73} L_{∞}^{−0.33}",
        (
            "Then, A. Y., Hoenig, J. M., Hall, N. G. and Hewitt, D. A. (2015). Evaluating the "
            "predictive performance of empirical estimators of natural mortality rate using "
            "information on over 200 fish species. ICES Journal of Marine Science 72: 82–92.",
        ),
    ),
    "chapman_robson": Method(
        "Chapman-Robson",
        "Unaged fish were given ages by an age-length key. Yearly survival S came from the n fish "
        "older than the commonest age, and the sum T of their ages past the first one used "
        "(Chapman and Robson 1960). Z is −ln S, corrected for bias.",
        "S = T / (n + T − 1)",
        (
            "Chapman, D. G. and Robson, D. S. (1960). The analysis of a catch curve. Biometrics "
            "16: 354–368.",
        ),
    ),
    "catch_curve": Method(
        "Length catch curve",
        "Z came from a length-converted catch curve (Pauly 1983), where N fish were caught in a "
        "class that takes Δt years to grow through. The line ran from past the highest point to "
        "the last class with 5 fish below 90% of L∞.",
        "ln(N / Δt) = c − Z t",
        (_PAULY_1983,),
    ),
    "sum": Method("F + M"),
    "difference": Method(
        "From Z and M",
        "Fishing mortality is what is left of Z after M, and refers to fully selected fish.",
        "F = Z − M,   E = F / Z",
    ),
    "catch_curve_ogive": Method(
        "Catch curve",
        "Selectivity is the logistic curve through the ratios of the small fish caught to those "
        "expected from the length-converted catch curve, extended backward.",
    ),
    "half_mode": Method(
        "Rise of the catch",
        "As a rough guide to selectivity, L50 is where the catch first reaches half its peak, and "
        "L95 is at the peak.",
    ),
    "per_recruit": Method(
        "Per-recruit model",
        "One recruit was followed along the mean growth curve, in short steps of age, with "
        "selectivity s, maturity P and weight W (b = 3 if it is unknown). SPR is its spawning "
        "biomass B over the value at F = 0. At F0.1 the slope of yield Y is a tenth of its first "
        "value. The model assumes a steady stock, and that large fish are caught as readily as "
        "medium ones.",
        "N_{t+Δ} = N_{t} exp(−(F s_{t} + M) Δ),   B = Σ N_{t} W_{t} P_{t} Δ,   "
        "Y = Σ F s_{t} N_{t} W_{t} Δ",
        (
            "Beverton, R. J. H. and Holt, S. J. (1957). On the dynamics of exploited fish "
            "populations. Fishery Investigations, series II, 19.",
        ),
    ),
    "size_limit": Method(
        "Per-recruit model",
        "Minimum sizes come from the model of Beverton and Holt (1957) above, with F unchanged and "
        "every shorter fish spared or released alive. A size of 0 means that no limit is needed.",
    ),
    "lbspr": Method(
        "LBSPR",
        "As a check, SPR was also estimated from the pooled lengths, M / K and maturity (Hordyk et "
        "al. 2016), with 13 growth groups and a coefficient of variation of 0.1 in L∞.",
        "",
        (
            "Hordyk, A. R., Ono, K., Prince, J. D. and Walters, C. J. (2016). A simple "
            "length-structured model based on life history ratios and incorporating size-dependent "
            "selectivity. Canadian Journal of Fisheries and Aquatic Sciences 73: 1787–1799.",
        ),
    ),
    "indicators": Method(
        "Length indicators",
        "The length indicators follow Froese (2004) and ICES (2015), with M / K = 1.5 if it is "
        "unknown.",
        "L_{opt} = 3 L_{∞} / (3 + M / K)",
        (
            "Froese, R. (2004). Keep it simple: three indicators to deal with overfishing. Fish "
            "and Fisheries 5: 86–91.",
            "ICES (2015). Report of the fifth workshop on assessment methods for data-limited "
            "stocks (WKLIFE V). ICES CM 2015/ACOM:56.",
        ),
    ),
    "vpa": Method(
        "Cohort analysis",
        "The lengths were raised to the year's catch C, and the stock was rebuilt from the largest "
        "class down (Jones 1984), starting from F. Classes above 85% of L∞ were pooled.",
        "C_{i} / N_{i+1} = (F_{i} / Z_{i}) (exp(Z_{i} Δt_{i}) − 1)",
        (
            "Jones, R. (1984). Assessing the effects of changes in exploitation pattern using "
            "length composition data. FAO Fisheries Technical Paper 256.",
        ),
    ),
    "draws": Method(
        "Draws",
        "Each draw resampled the fish with replacement, refitted growth, drew M, added to Z the "
        "error that uneven year classes cause, and recomputed every later step. An interval is the "
        "middle 95% of the draws. A draw with M above Z counts as F = 0 in the steps after F. A "
        "verdict needs 80% of the draws to agree. An input's share of the doubt is what it adds to "
        "a regression of the ranks of F over its reference point.",
    ),
}
