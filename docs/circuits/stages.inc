* What several netlists share. Node names and references are those of the drawings.

.global v33
V33 v33 0 3.3

* Bias, clamps and two RC poles. Rleak stands for the pin's leakage, about 1 uA at 3.3 V.
.subckt input_stage in adc
C1 in coupled {C1}
R2 coupled bias {R2}
R3 v33 bias {R3}
R4 bias 0 {R4}
D1 bias v33 type_D1
D2 0 bias type_D2
C2 bias 0 {C2}
R5 bias adc {R5}
C3 adc 0 {C3}
Rleak adc 0 3.3meg
.ends

* A pin that sends a square wave. 40 ohms is our figure for its output resistance.
.subckt pwm_pin out hz=1000
Vpin pin 0 pulse(0 3.3 0 2u 2u {0.5/hz-2u} {1/hz})
Rpin pin out 40
.ends

* A coil whose coupling can change with time, which SPICE's own K cannot. Voltages stand for other quantities:
* v(flux) is the integral of the coil's voltage, v(foreign) the flux from other coils, v(amps) its current.
.subckt coil a b amps foreign henries=1 ohms=1
Rwinding a inner {ohms}
Gflux 0 flux inner b 1
Cflux flux 0 1
Rflux flux 0 1e12
Eamps amps 0 flux foreign {1/henries}
Gcoil inner b amps 0 1
.ends

* How coupling rises and falls as one coil passes another: 1 at the centre, 0 outside the span.
.func bump(t, centre, span) {0.5 + 0.5 * cos(6.2831853 * min(abs(t - centre) / span, 0.5))}
