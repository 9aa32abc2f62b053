"""The largest input that is read. docs/reference/limits.md lists these.

Each turns an input that would exhaust memory or time into an error with a place. They are round
numbers, which no benchmark has tuned.
"""

FILE_BYTES = 1 << 30  # of a file, unpacked
DECLARATIONS = 2_000_000  # of all kinds, in all module instances together
NAME_CHARACTERS = 200_000_000  # of the full names of those declarations together
MODULE_DEPTH = 5000  # of modules inside one another
VARIABLE_BITS = 1_000_000  # of all variables together
WORD_BITS = 8192  # of one word
PRODUCT_BITS = 512  # a product or a quotient may be of this many by this many bits
INTEGER_DIGITS = 4000  # of one integer
ARRAY_DIMENSIONS = 64  # of one array
MEMBERS = 1_000_000  # elements of an array, or listed members of a set
MACRO_TOKENS = 5_000_000  # that macros and `#include` give
INCLUDE_DEPTH = 64  # of files included in one another
SEQUENCE_STEPS = 100_000  # transitions of the automaton of a PSL sequence
LTL_BOUND = 10_000  # of a bounded LTL or PSL operator, which costs one state bit a step
GATES = 2_000_000  # for all of a file's expressions
ARRAY_BITS = 131_072  # of one array or bit vector in BTOR2
CIRCUIT_INPUTS = 1_000_000  # of a hardware model
LISTED_STATES = 20_000_000  # of an MDP or an automaton, or vertices that a header announces
PROPOSITIONS = 100_000  # of an automaton
TABLE_ROWS = 65_536  # values of the variables that a power or a logarithm depends on in PRISM
LEVELS = 255  # the highest level of a species
UNKNOWN_ROWS = 1024  # in the truth table of a network's unknown function
ARCHIVED_BYTES = 64 << 20  # of the graph in a `.zginml`
