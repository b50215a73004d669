/* A stand-in for RailDriver64.dll, with the signatures that its public clients declare. */
#include <stdbool.h>

#define EXPORT __declspec(dllexport)

static float values[][3] = {{34.25f, 0, 250}, {0, -1, 1}, {1, 0, 1}, {0, 0, 1}};
static bool listening, driving;
static int calls;

EXPORT void SetRailSimConnected(bool connected) { listening = connected; }
EXPORT void SetRailDriverConnected(bool connected) { driving = connected; }
EXPORT const char *GetLocoName(void) { return listening ? "DTG.:.K\xf6ln.:.BR 101" : ""; }
EXPORT const char *GetControllerList(void) { return "SpeedometerKPH::Reverser::PZB_85::Cmd_Wachsam"; }
EXPORT float GetControllerValue(int control, int kind) { return control == 408 ? calls++ % 60 : values[control][kind]; }

EXPORT void SetControllerValue(int control, float value) {
    if (driving) values[control][0] = value;
}
