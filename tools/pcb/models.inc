* Simple models of our own for the circuit boards, at the datasheets' worst figures. Nodes are in the order of the pads.
* A test bench sets `errors`, from -1 to 1, which moves each resistor by 1 % and each capacitor by 20 %.

.subckt resistor a b ohms=1
R a b {ohms * (1 + 0.01 * errors)}
.ends
.subckt fuse a b peg
R a b 0.015
.ends
.subckt capacitor a b farads=1n
C a b {farads * (1 + 0.2 * errors)}
.ends
.subckt potentiometer low wiper high case1 case2
Rlow low wiper {1 + 10k * (1 + 0.2 * errors) * lever}
Rhigh wiper high {1 + 10k * (1 + 0.2 * errors) * (1 - lever)}
.ends
.subckt network com p1 p2 p3 p4 p5 p6 p7 p8 ohms=1
R1 com p1 {ohms}
R2 com p2 {ohms}
R3 com p3 {ohms}
R4 com p4 {ohms}
R5 com p5 {ohms}
R6 com p6 {ohms}
R7 com p7 {ohms}
R8 com p8 {ohms}
.ends

.model silicon D(is=3e-9 n=1.8 rs=0.7 bv=100)
.model body D(is=1e-9 n=1.5 rs=0.03 bv=55)
.model bat85 D(is=2e-7 n=1.05 rs=2 bv=30)
.model schottky D(is=2e-5 n=1.2 rs=0.06 bv=40)
.model zener5v6 D(is=1e-12 rs=2 bv=5.9 ibv=1m)
.model zener12 D(is=1e-12 rs=5 bv=12.6 ibv=1m)
.model suppressor D(is=1e-12 rs=0.2 bv=30.8 ibv=1m)
.model infrared D(is=1e-13 n=1.9 rs=5)
.subckt d_1N4148 k a
D a k silicon
.ends
.subckt d_BAT85S k a
D a k bat85
.ends
.subckt d_1N5819 k a
D a k schottky
.ends
.subckt d_1N4734A k a
D a k zener5v6
.ends
.subckt d_1N4742A k a
D a k zener12
.ends
.subckt d_1_5KE33CA one other
D1 middle one suppressor
D2 middle other suppressor
.ends
* `volts` is what it takes at 1 mA.
.subckt led k a volts=2
.model glow D(is={1m / exp(volts / 0.078)} n=3 rs=20)
D a k glow
.ends

.model bc337 NPN(is=4e-14 bf=170 br=5 rb=10 rc=0.5)
.subckt BC337 c b e
Q c b e bc337
.ends
* 20 mOhm at 10 V, and a threshold of 4 V.
.subckt IRF4905 g d s
Bchannel s d i=v(s, d) * 8 * max(v(s, g) - 4, 0)
D d s body
Cgate g s 3.4n
.ends
* It begins at 0.8 to 3 V, has 0.14 Ohm at 5 V, and limits at 14 A. Its shutdown when hot is not modelled.
.subckt VNP10N07 g d s
Bchannel d s i=14 * tanh(v(d, s) * (0.01 * max(v(g, s) - 0.8, 0) + 3.5 * max(v(g, s) - 3, 0)) / 14)
Rleak d s 125k
Rinput g s 10k
Cgate g s 3n
D s d body
.ends

* It sends current only outwards, and takes it from its input at 85 %.
.subckt TSR_1_2450 vin ground vout
Bout ground inner i=20 * max(min(v(vin, ground) - 1.5, 5 + 0.1 * errors) - v(vout, ground), 0)
Vmeter inner vout 0
Bin vin ground i=i(Vmeter) * v(vout, ground) / (0.85 * max(v(vin, ground), 1.5))
Cout vout ground 22u
.ends

.subckt gate in out vcc ground
Bhigh vcc out i=v(vcc, out) / 30 * (0.5 + 0.5 * tanh(10 * (v(in, ground) - 1.4)))
Blow out ground i=v(out, ground) / 30 * (0.5 - 0.5 * tanh(10 * (v(in, ground) - 1.4))) * tanh(v(vcc, ground) ** 2)
Dclamp out vcc silicon
Ileak ground in 1u
.ends
.subckt 74AHCT541 g1 a0 a1 a2 a3 a4 a5 a6 a7 ground y7 y6 y5 y4 y3 y2 y1 y0 g2 vcc
X0 a0 y0 vcc ground gate
X1 a1 y1 vcc ground gate
X2 a2 y2 vcc ground gate
X3 a3 y3 vcc ground gate
X4 a4 y4 vcc ground gate
X5 a5 y5 vcc ground gate
X6 a6 y6 vcc ground gate
X7 a7 y7 vcc ground gate
.ends

* 20 % of the LED's current reaches the collector.
.subckt coupler a b c e
Vmeter a inner 0
D1 inner b infrared
D2 b inner infrared
B c e i=(0.2 * abs(i(Vmeter)) + 100n) * tanh(v(c, e) / 0.1)
.ends
.subckt LTV_844 a0 b0 a1 b1 a2 b2 a3 b3 e3 c3 e2 c2 e1 c1 e0 c0
X0 a0 b0 c0 e0 coupler
X1 a1 b1 c1 e1 coupler
X2 a2 b2 c2 e2 coupler
X3 a3 b3 c3 e3 coupler
.ends

* As in reset, where its pins float. A test bench drives them.
.subckt MCP23017 b0 b1 b2 b3 b4 b5 b6 b7 vdd vss nc1 sck sda nc2 s0 s1 s2 reset intb inta a0 a1 a2 a3 a4 a5 a6 a7
Rsupply vdd vss 3meg
.ends

.subckt G5V_2 coil1 com1 nc1 no1 no2 nc2 com2 coil2
Rcoil coil1 coil2 {50 * (1 + 0.1 * errors)}
Bpull pull 0 v=0.5 + 0.5 * tanh(20 * (abs(v(coil1, coil2)) - 3.75))
Bno1 com1 no1 i=v(com1, no1) * 20 * v(pull) ** 2
Bnc1 com1 nc1 i=v(com1, nc1) * 20 * (1 - v(pull)) ** 2
Bno2 com2 no2 i=v(com2, no2) * 20 * v(pull) ** 2
Bnc2 com2 nc2 i=v(com2, nc2) * 20 * (1 - v(pull)) ** 2
.ends

* Its supplies. Its pins float, which is worse than the pull-downs of a reset. A test bench drives them.
.subckt pico gp0 gp1 g3 gp2 gp3 gp4 gp5 g8 gp6 gp7 gp8 gp9 g13 gp10 gp11 gp12 gp13 g18 gp14 gp15
+ gp16 gp17 g23 gp18 gp19 gp20 gp21 g28 gp22 run gp26 gp27 agnd gp28 vref v33 enable ground vsys vbus
Rplane agnd ground 0.002
Dusb vbus vsys schottky
Bregulator ground v33 i=10 * max(1.65 * (1 + tanh(5 * (v(vsys, ground) - 1.8))) - v(v33, ground), 0)
Rcore v33 ground 150
Rload vsys ground 150
.ends
