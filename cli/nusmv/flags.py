"""NuSMV's flags."""

from __future__ import annotations

from collections.abc import Sequence

from .output import CommandError

# Each flag, with a word in capitals if it takes a value.
_FLAGS = {
    "-h": "Print this help",
    "-quiet": "Print no banner",
    "-dcx": "Print no counterexamples",
    "-r": "Count the reachable states, and give the diameter",
    "-ctt": "Tell whether every state has a successor",
    "-n NUMBER": "Check only this property",
    "-lp": "List the properties with their numbers, and check none",
    "-is": "Skip SPEC",
    "-ils": "Skip LTLSPEC",
    "-ii": "Skip INVARSPEC",
    "-ic": "Skip COMPUTE",
    "-ips": "Skip PSLSPEC",
    "-bmc": "Check LTL, PSL and invariants by bounded model checking",
    "-bmc_length BOUND": "The most steps for that (default 10)",
    "-pre NAME": "Preprocess the file. The one name is cpp, which is built in",
    "-o FILE": "Write the variable order",
    "-ofm FILE": "Write the model as one module",
    "-obm FILE": "Write the model with Boolean variables only",
    "-int": "Read commands from standard input",
    "-source FILE": "Read commands from the file first",
}
_SYNONYMS = {"-help": "-h", "--help": "-h", "-load": "-source"}
# These only tune NuSMV's searches or its log. symgraph chooses for itself.
_TUNING = (
    *("-f", "-df", "-coi", "-dynamic", "-reorder", "-mono", "-AG", "-flt", "-s", "-noaffinity"),
    *("-iwl95preorder", "-iwls95preorder", "-keep_single_value_vars", "-disable_daggifier"),
    *("-disable_sexp2bdd_caching", "-disable_syntactic_checks"),
    "-boolean_conversion_uses_predicate_normalization",
    *("-i FILE", "-t FILE", "-m METHOD", "-v LEVEL", "-thresh SIZE", "-cp SIZE", "-iwls95 SIZE"),
    *("-bdd_soh NAME", "-ojeba NAME", "-sat_solver NAME", "-sin ON", "-rin ON"),
)
_TAKES_A_VALUE = {flag.split()[0]: " " in flag for flag in (*_FLAGS, *_TUNING)}


def is_flag(word: str) -> bool:
    return _SYNONYMS.get(word, word) in _TAKES_A_VALUE


def parse_flags(words: Sequence[str]) -> tuple[dict[str, str], str]:
    """Returns each flag that is given, with its value or "", and the file or ""."""
    flags, files, rest = {}, [], iter(words)
    for word in rest:
        flag = _SYNONYMS.get(word, word)
        if flag == "-cpp":
            flags["-pre"] = "cpp"
        elif not flag.startswith("-"):
            files.append(word)
        elif flag not in _TAKES_A_VALUE:
            raise CommandError(f'The command line option "{word}" is unknown to symgraph; see -h')
        elif (value := next(rest, None) if _TAKES_A_VALUE[flag] else "") is None:
            raise CommandError(f'The command line option "{word}" needs a value')
        else:
            flags[flag] = value
    if len(files) > 1:
        raise CommandError(f"Name one model, and not both {files[0]} and {files[1]}")
    return flags, files[0] if files else ""


def help_lines() -> list[str]:
    return [
        "Usage: symgraph-nusmv [flags] [FILE]",
        "",
        "Checks an SMV file with symgraph, and prints the lines that NuSMV would.",
        "",
        *(f"  {flag:19}{meaning}" for flag, meaning in _FLAGS.items()),
        "",
        "Flags that only tune NuSMV's speed, such as -coi, -dynamic and -i FILE, are accepted.",
        "SYMGRAPH_NUSMV_BANNER replaces the banner.",
    ]
