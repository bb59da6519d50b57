// One training step of the default job's networks, beside the FMA peak.
#pragma once

namespace sobbo::bench {

/// On one thread, as each fold's network has in a fit.
void time_default_steps();

}  // namespace sobbo::bench
