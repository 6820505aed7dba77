//! One small file in each format, with that format's traps. The fuzzer starts from these too.

pub const GML: &str = r#"Creator "a tool"
# A comment [ with a bracket
graph [
  label "Coast"
  node [ id 7 label "K&#246;ln" Longitude 0 Latitude 0 ]
  node [ id 8 label "None" Longitude 1.0 Latitude 0.0 Note "a ] and a # in
    a string" ]
  node [ id 9 label "None" Longitude 1.0 Latitude 0 ]
  node [ id 3 label "Isle" ]
  edge [ source 7 target 8 ]
  edge [ source 8 target 7 LinkSpeedRaw 1.0E10 ]
  edge [ source 8 target 9 ]
  edge [ source 9 target 9 ]
]"#;

pub const GRAPHML: &str = r#"<?xml version="1.0" encoding="UTF-8"?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
  <key id="d0" for="node" attr.name="label"/>
  <key id="d1" for="edge" attr.name="length_m"><default>5000</default></key>
  <graph edgedefault="directed">
    <edge source="n0" target="n1"><data key="d1">80000</data></edge>
    <node id="n0"><data key="d0">A &amp; B</data></node>
    <node id="n1"/><node id="n2"/>
    <edge source="n1" target="n0"><data key="d1">80000</data></edge>
    <edge source="n1" target="n2"/><edge source="n2" target="n1"/>
  </graph>
</graphml>"#;

pub const NODE_LINK: &str = r#"{"directed": false, "multigraph": false,
 "graph": {"name": "ring", "demands": {"0": {"2": 40, "1": 0}, "1": {"2": 2.5}}},
 "nodes": [{"id": 0, "name": "A", "pos": [10.5, 60]}, {"id": 1, "name": "B", "pos": [11.5, 60]}, {"id": "2"}],
 "edges": [{"source": 0, "target": 1, "dist": 70, "weight": 3}, {"source": 1, "target": 0, "dist": 70},
           {"source": "1", "target": 2, "dist": "30.5"}, {"source": 2, "target": 1, "dist": 30.5}]}"#;

pub const FLEX_NET_SIM: &str = r#"{"name": "bands", "nodes": [{"id": 0, "label": "A"}, {"id": 1, "label": "B"}],
 "links": [{"id": 0, "src": 0, "dst": 1, "length": 90, "slots": {"C": 344, "L": 480}},
           {"id": 1, "src": 1, "dst": 0, "length": 90, "slots": 320}]}"#;

pub const RATE_TABLE: &str = r#"{"100": [{"QPSK": {"slots": 4, "reach": 2000}, "16QAM": {"slots": 2, "reach": 500}}],
 "40": [{"BPSK": [{"L": {"slots": 4, "reach": 3000}}, {"C": {"slots": 4, "reach": 5000}}]}]}"#;

pub const SNDLIB: &str = "?SNDlib native format; type: network; version: 1.0
# network north
META (
  unit = MBITPERSEC
)
NODES (
  A ( 10.50 60.00 ) # longitude first
  B ( 11.50 60.00 )
)
LINKS (
  L1 ( A B ) 0.00 0.00 999.00 0.00 ( 155.00 156.00 )
)
DEMANDS (
  D1 ( A B ) 1 2500.00 UNLIMITED
  D2 ( B A ) 1 500.00 3
)
ADMISSIBLE_PATHS (
  D1 (
    P_0 ( L1 )
  )
)
";

pub const SNDLIB_XML: &str = r#"<network xmlns="http://sndlib.zib.de/network" version="1.0">
 <networkStructure>
  <nodes coordinatesType="geographical">
   <node id="A"><coordinates><x>10.5</x><y>60</y></coordinates></node>
   <node id="B"><coordinates><x>11.5</x><y>60</y></coordinates></node>
  </nodes>
  <links><link id="L1"><source>A</source><target>B</target><routingCost>999</routingCost></link></links>
 </networkStructure>
 <demands><demand id="D1"><source>A</source><target>B</target><demandValue> 34.0 </demandValue></demand></demands>
</network>"#;

pub const NET2PLAN_FIRST: &str = r#"<network><physicalTopology>
  <node name="Node 0" xCoord="0" yCoord="0"/><node name="Node 1" xCoord="0" yCoord="0"/>
  <link originNodeId="0" destinationNodeId="1" linkLengthInKm="120"/>
  <link originNodeId="1" destinationNodeId="0" linkLengthInKm="120"/>
 </physicalTopology>
 <demandSet><demandEntry ingressNodeId="1" egressNodeId="0" offeredTrafficInErlangs="7.5"/></demandSet></network>"#;

pub const NET2PLAN_LAYERS: &str = r#"<network name="two layers" version="6">
 <node id="2" name="A" xCoord="1" yCoord="2"/><node id="5" name="B" xCoord="3" yCoord="4"/>
 <layer id="9" name="IP" isDefaultLayer="true"><link id="10" originNodeId="2" destinationNodeId="5" lengthInKm="1"/></layer>
 <layer id="1" name="WDM" isDefaultLayer="false" demandTrafficUnitsName="Tbps">
  <link id="6" originNodeId="2" destinationNodeId="5" lengthInKm="300"/>
  <link id="7" originNodeId="5" destinationNodeId="2" lengthInKm="300"/>
  <demand id="8" ingressNodeId="2" egressNodeId="5" offeredTraffic="0.07"/>
  <sourceRouting><route id="11" demandId="8"/></sourceRouting>
 </layer></network>"#;

pub const GNPY: &str = r#"{"gnpy-network-topology:topology": {"elements": [
  {"uid": "trx A", "type": "Transceiver"}, {"uid": "roadm A", "type": "Roadm"},
  {"uid": "shelf 2", "type": "Transceiver"}, {"uid": "B", "type": "gnpy-network-topology:Roadm"},
  {"uid": "f1", "type": "Fiber", "params": {"length": "60.1", "length_units": "km"}},
  {"uid": "amp", "type": "Edfa"},
  {"uid": "f2", "type": "RamanFiber", "params": {"length": 20200, "length_units": "m"}},
  {"uid": "f3", "type": "Fiber", "params": {"length": 80.3}},
  {"uid": "spur", "type": "Fiber", "params": {"length": 5}}],
 "connections": [
  {"from_node": "trx A", "to_node": "roadm A"}, {"from_node": "roadm A", "to_node": "trx A"},
  {"from_node": "B", "to_node": "shelf 2"}, {"from_node": "roadm A", "to_node": "f1"},
  {"from_node": "f1", "to_node": "amp"}, {"from_node": "amp", "to_node": "f2"}, {"from_node": "f2", "to_node": "B"},
  {"from_node": "B", "to_node": "f3"}, {"from_node": "f3", "to_node": "roadm A"},
  {"from_node": "B", "to_node": "spur"}]}}"#;

pub const GNPY_SERVICES: &str = r#"{"path-request": [
  {"request-id": "r1", "source": "trx A", "destination": "trx B", "path-constraints": {"te-bandwidth":
    {"trx_mode": null, "effective-freq-slot": [{"N": null, "M": null}], "path_bandwidth": 3e11}},
   "explicit-route-objects": {"route-object-include-exclude": [{"num-unnum-hop": {"node-id": "roadm C"}}]}},
  {"request-id": 2, "source": "trx B", "destination": "trx C", "path-constraints": {"te-bandwidth":
    {"effective-freq-slot": [{"N": 0, "M": 4}], "path_bandwidth": "100000000000.0"}}}],
 "synchronization": [{"svec": {"disjointness": "node link", "request-id-number": ["r1", "2"]}}]}"#;

pub const GNPY_SHEETS: [(&str, &str); 3] = [
    (
        "Nodes",
        "Free text\n\n\n\nCity,State,Latitude,Longitude,Type\nA,,1,2,ROADM\nHut,,,,ILA\nSplice,,,,FUSED\nB,,3,4,ROADM\nC,,5,6",
    ),
    (
        "Links",
        "Free text\n\n\n,,east cable,,west\nNode A,Node Z,Distance (km),Cable id,Distance (km),Cable id\n\
         A,Hut,20,F1\nSplice,Hut,30,,35\nSplice,B,40\nB,C,10",
    ),
    ("Service", "\n\n\n\nroute id,Source,Destination,routing: path,path bandwidth\n0,A,B,,100\n1,B,C,A | C,200"),
];

pub const SCENARIO: &str = r#"base = "deeprmsa-nsfnet"
direction = "shared"
[grid]
slots = 40
reserved = [{ first_slot = 3, last_slot = 4, links = [0] }]
[traffic]
rates = { classes = [{ gbps = 100, weight = 2 }] }
[network]
links = [{ source = "A", target = "B", km = 100 }, { source = "B", target = "C", km = 50.5 }]
"#;

pub const STATE: &str = "id,source,target,gbps,route,links,first_slot,slots,n,m,center_thz,width_ghz
x,A,C,100,A > B > C,0 > 1,0,4,-284,4,191.325,50
y,,,,B-C,,,,-276,4,,
z,,,,\"['A', 'B']\",,,,,,193.1 THz,50
";

pub const TABLES: [&str; 8] = [
    "Links, as exported\n\nid,From,To,Length (mi)\n1,A,B,\"1,050.5\"\n1,B,A,12\n2,B,\"C \"\"x\"\"\",3e2\nTotal,,,9\n",
    "sep=;\nOrigem;Destino;Distância\n;;km\nA;B;12,5\nB;C;1.050\n",
    "# comment\n3 2\n0 1 100 # more\n1\t2\t50\n",
    "3\n0 5 Inf\n5 0 7\nInf 7 0\n",
    "km,A,B,C\nA,,5,\nB,5,-,7\nC,,7,0\n",
    "id,source,target,rate\n#1,A,B,100G\n#2,b,C,0.4 Tb/s\n",
    "arrival,departure,source,target,gbps\n2,3.5,A,B,100\n1,9,B,C,40\n",
    "name,gbps,width_ghz,reach_km\nslow,100,37.5,2000\nfast,400,75,\n",
];
