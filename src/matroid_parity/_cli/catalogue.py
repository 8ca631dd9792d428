"""Every application's subcommand, in the order of the help."""

from .subcommands.degrees import b_matching, factor, t_join
from .subcommands.graphs import cactus, feedback_set, genus, pin, steiner
from .subcommands.matching import matching
from .subcommands.paths import linked_pairs, nonzero_paths, paths
from .subcommands.sheets import assign, pair
from .subcommands.streets import postman
from .subcommands.tables import hypertree, intersect, network, pairs, sizes

APPLICATIONS = {
    application.name: application
    for application in (
        *(pair, assign, matching, b_matching, factor, t_join, postman),
        *(steiner, paths, nonzero_paths, linked_pairs),
        *(hypertree, pairs, intersect, sizes),
        *(genus, pin, feedback_set, cactus, network),
    )
}
