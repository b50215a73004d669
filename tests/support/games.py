"""Stand-ins for Train Sim World and Train Simulator Classic, after what their public clients report of them."""

import json
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from types import SimpleNamespace
from urllib.parse import parse_qs, unquote, urlsplit

from pzb.bridges.mirror.polling import ROUND_MS, Poller

KEY = "c3RhbmQtaW4/+key="
UNDEFINED = 3.4028234663852886e38
_ERROR = {"Result": "Error", "Message": "Node failed to return valid data."}
_GUID = "0123456789ABCDEF" * 2
_SPRUNG, _BUTTON = (0, 0.5, 1), None  # least, default and most


def _flags(node, *names):
    return {f"/{node}.Property.{name}": False for name in names}


def _vehicle(name, values, **controls):
    common = {
        ".ObjectClass": name,
        ".Function.HUD_GetSpeed": {"Speed (ms)": 0},
        ".Function.Derail": "it must never be read",
        "/Wiper_F.InputValue": 0,
    }
    return SimpleNamespace(values=common | values, controls=controls)


def br101():
    """It has a flag for each lamp and reason."""
    lamps = [f"{lamp}_{way}_PZB" for lamp in (55, 70, 85, "1000Hz", "S") for way in ("IsActive", "IsFlashing")]
    lamps += [
        "85_IsActive_TrainData",
        "85_IsFlashing_Grunddaten",
        "70_IsFlashing_Inverted",
        "500Hz_IsActive",
        "Ü_IsActive",
    ]
    values = _flags("MFA_Indicators", *lamps) | _flags("PZB_V3", "_InEmergency")
    values |= _flags("BP_Sifa_Service", "WarningStateVisual", "WarningStateAuditory", "inPenaltyBrakeApplication")
    values |= {
        "/PZB_V3.Property.ActiveMode": 3,
        "/PZB_V3.Function.PZB_Reset": "it must never be read",
        "/LZB.Property.ULightState": 0,
        "/LZB.Property.maxPermisibleSpeed_ms": 44.44,
        "/LZB.Property.expectedTargetSpeed_ms": UNDEFINED,
        "/LZB.Property.targetSpeedDistance_m": 4000,
        "/Simulation/BP (AirPipe).Pressure_BAR_G": 5,
        "/Simulation/BrakeCylinder_1.Pressure_BAR_G": 0,
        ".Property.DoorLockSignal": True,
    }
    keys = {"PZB_Override_F": _BUTTON, "PZB_Acknowledge_F": _SPRUNG, "PZB_Release_F": _SPRUNG, "SifaPedal_F": _BUTTON}
    levers = {"MasterController_F": (-1, 0, 1), "TrainBrake_F": (0, 0.8, 1), "Reverser_F": _SPRUNG}
    others = {"TrainBrakeButton_F": _BUTTON, "ReverserForward_F": _BUTTON, "Horn_F": _SPRUNG, "HornPedal_F": _BUTTON}
    return _vehicle("RVM_DB_BR101_C", values, **others, **keys, **levers)


def influence(*active):
    names = ("1000Hz_Active", "1000Hz_Time", "500Hz_Active", "2000Hz_Active", "isRestricted")
    return {"influenceState": {f"{name}_{at + 40}_{_GUID}": name in active for at, name in enumerate(names)}}


def br442():
    """It gives only its PZB's state, and has one lever for power and brake."""
    values = _flags("PZB_Service_V3", "_InEmergency", "_RequiresAcknowledge") | {
        "/PZB_Service_V3.Property.bIsPZB_Active": True,
        "/PZB_Service_V3.Property.ActiveMode": 3,
        "/LZB_Service.Property.ULightState": 0,
        "/PZB_Service_V3.Function.Get_InfluenceState": influence(),
    }
    return _vehicle("RVM_DLG_DB_BR442_T1_C", values, PZB_Acknowledge_L=_SPRUNG, ThrottleAndBrake_F=_SPRUNG)


class TrainSimWorld:
    """`vehicle` is None in the menu. `inputs` has each control's position, and `written` every change."""

    def __init__(self, vehicle):
        self.vehicle = vehicle
        self.key = KEY
        self.subscriptions = {"9080": ["TimeOfDay.Data"]}  # left by a bridge that was killed
        self.requests, self.written, self.inputs, self.held = [], [], {}, set()
        self.hang_up_every = 7
        self.running = True

    def show(self, **values):
        """By the ends of their names."""
        for end, value in values.items():
            (name,) = (name for name in self.vehicle.values if name.endswith("." + end))
            self.vehicle.values[name] = value

    def answer(self, method, url, key):
        assert url.isascii() and " " not in url
        self.requests.append((method, url))
        if key != self.key:
            return 403, {"errorCode": "dtg.comm.InvalidKey", "errorMessage": "API Key for request doesn't match"}
        route, _, path = unquote(urlsplit(url).path)[1:].partition("/")
        query = {name: values[0] for name, values in parse_qs(urlsplit(url).query).items()}
        if route == "subscription":
            return self._subscription(method, path, query["Subscription"])
        match method, route:
            case "GET", "info":
                return 200, {"Meta": {"Worker": "DTGCommWorkerRC", "GameInstanceID": "personal"}}
            case "GET", "list" if listing := self._list(path):
                return 200, {"Result": "Success", **listing}
            case "GET", "get" if values := self._get(path):
                return 200, {"Result": "Success", "Values": values}
            case "PATCH", "set" if self._set(path, float(query["Value"])):
                return 200, {"Result": "Success"}
        return 200, _ERROR

    def _tree(self):
        if not self.vehicle:
            return {}
        tree = {"CurrentDrivableActor" + name: value for name, value in self.vehicle.values.items()}
        for control, travel in self.vehicle.controls.items():
            tree[f"DriverInput/{control}.InputValue"] = self.inputs.get(control, 0)
            for kind, value in zip(("Minimum", "Default", "Maximum"), travel or (), strict=False):
                tree[f"DriverInput/{control}.Function.Get{kind}InputValue"] = {"ReturnValue": value}
        return tree

    def _list(self, node):
        rests = [path[len(node) :] for path in self._tree() if path.startswith(node)]
        nodes = dict.fromkeys(rest[1:].replace("/", ".").partition(".")[0] for rest in rests if rest[0] == "/")
        endpoints = [{"Name": rest[1:], "Writable": False} for rest in rests if rest[0] == "."]
        return rests and {"Nodes": [{"Name": name} for name in nodes], "Endpoints": endpoints}

    def _get(self, path):
        value = self._tree().get(path)
        assert value != "it must never be read"
        if value is None or isinstance(value, dict):
            return value
        return {"Value" if ".Property." in path else path.rpartition(".")[2]: value}

    def _set(self, path, value):
        control, _, endpoint = path.removeprefix("DriverInput/").partition(".")
        if not self.vehicle or control not in self.vehicle.controls:
            return False
        if endpoint == "Interacting":
            (self.held.add if value else self.held.discard)(control)
        else:
            self.inputs[control] = value
            self.written.append((control, value))
        return True

    def _subscription(self, method, path, number):
        if method == "POST":
            self.subscriptions.setdefault(number, []).append(path)
            return 200, {"SubscriptionID": int(number)}
        if number not in self.subscriptions:
            return 400, {"errorCode": "dtg.comm.NoSuchSubscription", "errorMessage": "Could not find it"}
        if method == "DELETE":
            del self.subscriptions[number]
            return 200, {"Result": "Success"}
        entries = [
            {"Path": path.replace("Ü", "?"), "NodeValid": bool(self._get(path)), "Values": self._get(path)}
            for path in self.subscriptions[number]
        ]
        return 200, {"RequestedSubscriptionID": int(number), "Entries": entries}

    def connection(self, *_address, **_options):
        """In the place of http.client's, with no socket."""
        responses = []

        def request(method, url, headers):
            if not self.running:
                raise ConnectionRefusedError
            status, answer = self.answer(method, url, headers["DTGCommKey"])
            responses.append(SimpleNamespace(status=status, read=lambda _most: json.dumps(answer).encode()))

        return SimpleNamespace(request=request, getresponse=responses.pop, close=responses.clear)


@contextmanager
def serving_http(game):
    """On loopback. Now and then it closes the connection without a word."""

    class Handler(BaseHTTPRequestHandler):
        protocol_version = "HTTP/1.1"
        wbufsize = -1

        def answer(self):
            self.close_connection = not game.running or len(game.requests) % game.hang_up_every == 0
            if game.running:
                status, answer = game.answer(self.command, self.path, self.headers["DTGCommKey"])
                body = json.dumps(answer, ensure_ascii=False).encode()
                self.send_response_only(status)
                self.send_header("Content-Length", str(len(body)))
                self.end_headers()
                self.wfile.write(body)

        do_GET = do_POST = do_PATCH = do_DELETE = answer  # noqa: N815

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.02,), daemon=True).start()
        try:
            yield f"127.0.0.1:{server.server_port}"
        finally:
            server.shutdown()


def tsc_101():
    """Name, value, least and most. One name is listed twice, and the ..._Control ones count metres."""
    flags = "PZB_55 PZB_70 PZB_85 PZB_B40 PZB_500Hz PZB_1000Hz PZB_Warning PZB_Emergency SifaLight SifaAlarm"
    controls = (
        "Regulator VirtualThrottle TrainBrakeControl VirtualBrake CMD_Override CMD_Free CMD_Acknowledge SifaReset Horn"
    )
    return [
        ["BrakePipePressureBAR", 5, 0, 12],
        ["LocoBrakeCylinderPressureBAR", 0, 0, 10],
        ["LocoBrakeCylinderPressureBAR", 0, 0, 10],
        ["SpeedometerKPH", 0, 0, 250],
        ["Reverser", 0, -1, 1],
        ["PZB_1000Hz_Control", -1, -1, 1250],
        ["LZB_Speed", -1, -1, 250],
        ["LZB_Distance", -1, -1, 10000],
        *([name, 0, 0, 1] for name in f"{flags} {controls}".split()),
    ]


class RailDriver:
    """The DLL's functions. When the game pauses or ends, all stays as it was."""

    def __init__(self, controls, name=b"DTG.:.CologneKoblenz.:.DB Baureihe 101 Engine"):
        self.controls, self.name = controls, name
        self.running = True
        self.written = []
        self._rounds = 0
        self.GetLocoName = lambda: self.name
        self.GetControllerList = lambda: "::".join(name for name, *_ in self.controls).encode("cp1252")
        self.SetRailDriverConnected = self._frame
        self.GetControllerValue = self._get
        self.SetControllerValue = lambda index, value: self.written.append((self.controls[index][0], value))

    def show(self, **values):
        for control in self.controls:
            control[1] = values.get(control[0], control[1])

    def _frame(self, connected):
        self._rounds += connected and self.running

    def _get(self, index, kind):
        return self._rounds * ROUND_MS // 1000 % 60 if index == 408 else self.controls[index][1 + kind]


class Polled:
    """A game as the stand-in of a bench, in simulated time."""

    def __init__(self, open_game):
        self._open_game = open_game
        self._due_ms = 0

    def connected(self):
        self.poller = Poller(self._open_game())
        self.take, self.hear = self.poller.read, self.poller.write

    def advance(self, elapsed_ms):
        rounds, self._due_ms = divmod(self._due_ms + elapsed_ms, ROUND_MS)
        for _ in range(rounds):
            self.poller.ask()
