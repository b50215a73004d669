* Made by generate.py from parts.py. A part's value, or its model, goes by its reference.
.param R1=470
.param C1=4.7e-07
.param R2=4700
.param R3=100000
.param R4=100000
.model type_D1 D(is=2e-7 n=1.05 rs=2 cjo=10p bv=30)
.model type_D2 D(is=2e-7 n=1.05 rs=2 cjo=10p bv=30)
.param C2=1e-08
.param R5=22000
.param C3=2.2e-09
.param R6=4700
.model type_D3 D(is=3e-9 n=1.8 rs=0.7 cjo=2p bv=100)
.model type_Q1 NPN(is=4e-14 bf=100 br=5 rb=10 rc=0.5 cje=40p cjc=12p)
.param R7=22000
.param R8=10000
.param R9=4700
.param R10=330
.param C4=1e-06
.param C5=2.2e-07
.param C6=6.8e-08
.param L1=0.1
.param L1_ohms=90
.param L2=0.1
.param L2_ohms=90
.param R11=10000
.param R12=150000
.param C7=2.2e-09
.param R13=10000
.param R14=10000
.param C8=1e-06
.param C9=1e-07
.param R15=470
.param R16=470
.param R17=2200
.param L3=0.0033
.param L3_ohms=1.2
.param C10=2.2e-05
.param C11=1e-05
.param C12=4.7e-06
.param C13=3.3e-06
.param C14=1.5e-06
.param C15=4.7e-07
.param L4=0.0033
.param L4_ohms=1.2
.param C16=2.2e-05
.param C17=1e-05
.param C18=4.7e-06
.param C19=3.3e-06
.param C20=1.5e-06
.param C21=4.7e-07
.param R18=1000
.model type_Q2 NPN(is=4e-14 bf=100 br=5 rb=10 rc=0.5 cje=40p cjc=12p)
.param R19=1000
.model type_Q3 NPN(is=4e-14 bf=100 br=5 rb=10 rc=0.5 cje=40p cjc=12p)
.model type_D4 D(is=3e-9 n=1.8 rs=0.7 cjo=2p bv=100)
.param R20=150
.param R21=1000
.param R22=10000
.model type_Q4 NPN(is=4e-14 bf=100 br=5 rb=10 rc=0.5 cje=40p cjc=12p)
.model type_D5 D(is=3e-9 n=1.8 rs=0.7 cjo=2p bv=100)
.param K1_ohms=50
.param R23=150
.param R24=10000
.param C22=1e-07
.param R25=4700
.param R26=1000
.param C23=1e-08
.param R36=470
.param RV1=10000
.param R37=470
.param R38=470
.param R27=1200
.param C24=2.2e-05
.param R28=1500
.param R29=47000
.param R30=22000
.param C25=1e-06
.param C26=1e-07
.param R31=1000
.model type_Q5 NPN(is=4e-14 bf=100 br=5 rb=10 rc=0.5 cje=40p cjc=12p)
.param R32=43
.param C27=1e-07
.param R33=470
.param R34=4700
.param R35=10000
