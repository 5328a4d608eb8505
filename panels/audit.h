// Finding what is likely a mistake in a panel that loads.
#pragma once

#include "panels/panel.h"

// `rule` is one of "missing-pin", "unwired", "doubly-wired", "no-shape" and "outside".
typedef void audit_visitor_t(void *context, const char *rule, const char *message);

// Binds the panel to `part`. With none, pins are compared by name alone. Gives the number of problems.
int panel_audit(panel_t *panel, const part_t *part, audit_visitor_t *visit, void *context);
