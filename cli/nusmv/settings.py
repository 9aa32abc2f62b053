"""The variables of `set`, which the flags set too."""

from __future__ import annotations

import re

from .output import CommandError, say

_DEFAULTS = {
    "input_file": "",
    "pp_list": "",
    "counter_examples": "1",
    "default_trace_plugin": "0",
    "traces_show_defines": "1",
    "traces_hiding_prefix": "__",
    "on_failure_script_quits": "0",
    "use_coi_size_sorting": "1",
    "bmc_length": "10",
    "bmc_loopback": "*",
    "default_simulation_steps": "10",
    "shown_states": "25",
    "output_order_file": "temp.ord",
    "output_flatten_model_file": "",
    "output_boolean_model_file": "",
}
_SWITCH, _NUMBER = ("[01]", "0 or 1"), ("[0-9]{1,9}", "a number")
_ALLOWED = {
    "pp_list": (r" *(cpp *)*", "cpp; run any other preprocessor first"),
    "default_trace_plugin": ("[0-7]", "0 to 7"),
    "bmc_loopback": (r"[*X]", "* or X"),
    **dict.fromkeys(("counter_examples", "traces_show_defines"), _SWITCH),
    **dict.fromkeys(("on_failure_script_quits", "use_coi_size_sorting"), _SWITCH),
    **dict.fromkeys(("bmc_length", "default_simulation_steps", "shown_states"), _NUMBER),
}
# These would change an answer or its form, so only NuSMV's default is taken.
_FIXED = {
    "backward_compatibility": "0",
    "use_ansi_c_div_op": "1",
    "parser_is_lax": "0",
    "output_word_format": "10",
    "prop_print_method": "formula",
    "traces_regexp": "",
    "traces_show_defines_with_next": "1",
    "check_fsm": "0",
    "pp_cpp_path": "",
}
# These only tune NuSMV's searches or its log. symgraph chooses for itself.
_TUNING = re.compile(
    r"(bdd|bmc|boolean|check_invar|conj|daggifier|dynamic|enable|image|iwls95|ltl|ltl2smv|oreg"
    r"|rbc|reorder|sat|sexp|type_checking|vars|verbose|write_order)_\w+|\w+_(order_file|search)"
    r"|affinity|cone_of_influence|disable_syntactic_checks|iwls95preorder|keep_single_value_vars"
    r"|partition_method"
)


class Settings(dict[str, str]):
    """Each value is text, as the shell has it."""

    def __init__(self) -> None:
        super().__init__(_DEFAULTS)

    def set(self, name: str, value: str) -> None:
        pattern, allowed = _ALLOWED.get(name, (".*", ""))
        if not re.fullmatch(pattern, value):
            raise CommandError(f"{name} cannot be '{value}': symgraph takes {allowed}")
        if _FIXED.get(name, value) != value:
            raise CommandError(f"symgraph does not support setting {name} to '{value}'")
        if not (name in self or name in _FIXED or _TUNING.fullmatch(name)):
            say(f'Defining new environment variable "{name}"')
        self[name] = value

    def unset(self, name: str) -> None:
        if name in _DEFAULTS:
            self[name] = "0" if _ALLOWED.get(name) is _SWITCH else _DEFAULTS[name]
        else:
            self.pop(name, None)

    def is_on(self, name: str) -> bool:
        return self[name] == "1"
