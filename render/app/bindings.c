#include "render/app/bindings.h"

#include <string.h>

const binding_t bindings[] = {
    {"Space", "play or pause", {{"Space", {ACTION_PLAY, 0}}}},
    {"←  →", "step by transfer", {{"Left", {ACTION_TRANSFER, -1}}, {"Right", {ACTION_TRANSFER, 1}}}},
    {",  .", "step by edge", {{",", {ACTION_EDGE, -1}}, {".", {ACTION_EDGE, 1}}}},
    {"p  n", "previous, next finding", {{"p", {ACTION_FINDING, -1}}, {"n", {ACTION_FINDING, 1}}}},
    {"Home End", "go to the start, the end", {{"Home", {ACTION_END, -1}}, {"End", {ACTION_END, 1}}}},
    {"↓  ↑", "slower, faster", {{"Down", {ACTION_SPEED, -1}}, {"Up", {ACTION_SPEED, 1}}}},
    {"1", "real time", {{"1", {ACTION_SPEED, 0}}}},
    {"v  V", "supply down, up", {{"v", {ACTION_SUPPLY, -1}}, {"V", {ACTION_SUPPLY, 1}}}},
    {"t  T", "colder, warmer", {{"t", {ACTION_TEMPERATURE, -1}}, {"T", {ACTION_TEMPERATURE, 1}}}},
    {"r", "reset supply, temperature", {{"r", {ACTION_RESET, 0}}}},
    {"g", "panel or raw grid", {{"g", {ACTION_GRID, 0}}}},
    {"o", "scope", {{"o", {ACTION_SCOPE, 0}}}},
    {"-  +",
     "zoom the scope out, in",
     {{"-", {ACTION_ZOOM, -1}}, {"+", {ACTION_ZOOM, 1}}, {"=", {ACTION_ZOOM, 1}}}},
    {"i", "inspector", {{"i", {ACTION_INSPECTOR, 0}}}},
    {"Tab", "its next page", {{"Tab", {ACTION_TAB, -1}}}},
    {"s", "save a screenshot", {{"s", {ACTION_SCREENSHOT, 0}}}},
    {"F11", "full screen", {{"F11", {ACTION_FULL_SCREEN, 0}}}},
    {"?", "this list", {{"?", {ACTION_HELP, 0}}, {"F1", {ACTION_HELP, 0}}}},
    {"Esc", "close a message", {{"Escape", {ACTION_DISMISS, 0}}}},
    {"q", "quit", {{"q", {ACTION_QUIT, 0}}}},
    {0},
};

action_t binding_find(const char *key) {
    for (const binding_t *binding = bindings; binding->help; binding++)
        for (size_t i = 0; i < COUNT_OF(binding->keys); i++)
            if (binding->keys[i].key && strcmp(binding->keys[i].key, key) == 0)
                return binding->keys[i].action;
    return (action_t){ACTION_NONE, 0};
}
