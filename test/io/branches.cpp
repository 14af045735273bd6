#include "../support/reading.hpp"

#include <cia_odeint/io/partition_file.hpp>

BOOST_AUTO_TEST_SUITE(branches)

BOOST_AUTO_TEST_CASE(a_table_of_branches_is_an_edge_list) {
    for (const char* bytes :
         {"UID,From Bus,To "
          "Bus,R,X,B,Length\nA1,7,8,0.1,0.2,0,3\nA2,8,9,0.1,0.3,0,0\nB1,7,8,0.2,0.4,0,3\n",
          "name,x,bus1,bus0,type\n1,0.1,8,7,Al/St 240\n2,0.1,9,8,\n",
          ",name,std_type,from_bus,to_bus,length_km,type\n0,,NAYY 4x50 SE,7,8,1.5,cs\n1,,NAYY 4x50 "
          "SE,8,9,2,ol\n",
          ";name;hv_bus;lv_bus;sn_mva\n0;a;7;8;0,4\n1;b;8;9;0,4\n",
          "branch,F_BUS,T_BUS,BR_R,BR_X\n1,7,8,0,0.5\n2,8,9,0,0.25\n",
          "%\tfbus\ttbus\tr\tx\tb\trateA\trateB\trateC\tratio\tangle\n\t7\t8\t0\t0."
          "1\t0\t9\t9\t9\t0\t0;\n\t8\t9\t0\t0.1\t0\t9\t9\t9\t0\t0;\n",
          "line_id,bus0,bus1,geometry\nway/1,7,8,'LINESTRING (0 1, 2 3, 4 "
          "5)'\nway/2,8,9,'LINESTRING (4 5, 6 7)'\n",
          "Area,From Bus Number,From Bus Name,To Bus Number,To Bus "
          "Name\n1,7,Ash,8,Elm\n1,8,Elm,9,Oak\n",
          "line,near,far\nL1,7,8\nL2,8,9\n", "line,near,far,r,x\nL1,7,8,0.1,1\nL2,8,9,0.2,1\n",
          "pipe,start_node,end_node\n1,7,8\n2,8,9\n"}) {
        check(bytes, "7-8 8-9");
        BOOST_TEST(has_note(bytes, "read_options::columns"), bytes);
    }
    check("name,bus0,bus1\nL1,bus0,bus1\nL2,bus1,bus2\n", "bus0-bus1 bus1-bus2");
    check("bus0,bus1,source,target\n1,2,a,b\n", "a-b");
    BOOST_TEST(has_note("fbus,tbus,status\n1,2,1\n2,3,0\n", "1 of the links are out of service"));
    BOOST_TEST(has_note("name,bus0,bus1\nL,a,b\n", "column 2 \"bus0\" and column 3 \"bus1\"",
                        with([](auto& o) { o.unweighted = true; })));
}

BOOST_AUTO_TEST_CASE(twins_that_describe_the_nodes_are_no_ends) {
    for (const char* bytes :
         {"ego,alter,city1,city2,n\na,b,Rome,Rome,1\nb,c,Rome,Oslo,2\n",
          ",pre_root_id,post_root_id,pre_region,post_region\n0,a,b,V1,V1\n1,b,c,V1,MT\n",
          "# ego alter zone_a zone_b\na b 1 1\nb c 1 2\n"})
        check(bytes, "a-b b-c");
    for (const char* bytes :
         {"start_time,end_time,start_station,end_station\n8:00,8:10,a,b\n8:05,8:20,b,c\n",
          "year,month,day,origin_airport,destination_airport\n2015,1,1,a,b\n2015,1,2,b,c\n",
          "voltage,circuits,bus0,bus1\n380,2,a,b\n380,2,b,c\n"})
        check(bytes, "a-b b-c");
    check("l_id,v_id_1,v_id_2,voltage,cables\n1,7,8,220000,3\n2,8,9,380000,6\n", "7-8 8-9");
}

BOOST_AUTO_TEST_CASE(a_matrix_of_buses_stays_a_matrix) {
    check(",bus0,bus1,bus2\nbus0,0,2,0\nbus1,2,0,0\nbus2,0,0,0\n", "bus0-bus1*2 bus2");
    check(",node1,node2\nnode1,0,2\nnode2,2,0\n", "node1-node2*2");
    check("bus1,bus2,bus3\n0,0.5,0\n0.5,0,0\n0,0,0\n", "bus1-bus2*0.5 bus3");
    check("bus0 bus1\nbus1 bus2\n", "bus0-bus1 bus1-bus2");
}

BOOST_AUTO_TEST_CASE(a_type_is_a_direction_only_if_it_says_so) {
    BOOST_TEST(has_note("pre,post,type\na,b,gap\n", "read_options::directed"));
    BOOST_TEST(has_note("pre,post,type\na,b,gap\n", "\"type\" is ignored"));
    BOOST_TEST(has_note("pre,post,type\na,b,undirected\nb,c,\n", "read_options::directed"));
    BOOST_TEST(parse("pre,post,type\na,b,Undirected\n").notes.empty());
}

BOOST_AUTO_TEST_CASE(the_header_decides_between_delimiters) {
    for (const char* bytes :
         {"from,to,tags\n1,2,p;q\n2,3,q;r\n", "Roads\nfrom,to,tags\n1,2,4;5\n2,3,6;7;8\n",
          "from|to|tags\n1|2|p,q\n2|3|q,r\n", "from;to;tags\n1;2;p,q\n2;3;q,r\n"}) {
        check(bytes, "1-2 2-3");
        BOOST_TEST(has_note(bytes, "read_options::delimiter"), bytes);
    }
    check("Roads, 2020\n1;2;0,5\n2;3;1,5\n1;2;2,5\n1;2;2,5\n", "1-2 2-3");
    BOOST_TEST(!has_note("from;to;weight\n1;2;0,5\n2;3;1,5\n", "read_options::delimiter"));
    const std::string open = "1,2,p;q\n2,3,q;r\n";
    BOOST_TEST(has_note(open, "delimiter = ','"));
    check(open, "1-2 2-3", with([](auto& o) { o.delimiter = ','; }));
}

BOOST_AUTO_TEST_CASE(tables_of_nodes_say_what_they_chose) {
    const std::vector<std::string> labels{"1", "2"};
    std::istringstream noted("node,omega,note\n2,0.5,p;q\n1,3,q;r\n");
    BOOST_TEST(cia::read_node_table(noted, "file", labels, {"omega"}).columns.at("omega") ==
               (state{3, 0.5}));
    std::istringstream two("name,id,omega\n2,1,3\n1,2,4\n");
    BOOST_TEST(has(cia::read_node_table(two, "file", labels, {"omega"}).notes.back(),
                   "go by the column \"id\""));
    std::istringstream groups("node,module,group\n1,a,x\n2,b,x\n");
    BOOST_TEST(
        has(cia::read_partition(groups, "file", labels).description, "the column \"module\""));
}

BOOST_AUTO_TEST_CASE(a_header_may_name_the_receiver_first) {
    const auto directed = with([](auto& o) { o.directed = true; });
    for (const std::string ends :
         {"bodyId_post,bodyId_pre", "post_root_id,pre_root_id", "post_pt_root_id,pre_pt_root_id",
          "Postsynaptic,Presynaptic", "target_gene,source_gene", "To Bus,From Bus"}) {
        check(ends + "\nx,y\ny,z\n", "y>x z>y", directed);
        check("weight," + ends + "\n2,x,y\n3,y,z\n", "y>x*2 z>y*3", directed);
    }
    for (const std::string ends : {"toAccount,fromAccount", "target,regulator", "dst_ip,src_ip"})
        check(ends + ",weight\nx,y,2\ny,z,3\n", "y>x*2 z>y*3", directed);
    const std::string synapses = "bodyId_post,bodyId_pre,weight\nx,y,2\n";
    check(synapses, "x>y*2", with([](auto& o) {
              o.directed = true;
              o.columns = {1, 2};
          }));
    BOOST_TEST(parse(synapses).labels[0] == "x");
    check("postcode,prefecture,weight\nx,y,2\n", "x>y*2", directed);
    BOOST_TEST(has_note("target,tf,weight\nx,y,2\n", "{2,1} turns the links round", directed));
    BOOST_TEST(!has_note("tf,target,weight\nx,y,2\n", "turns the links round", directed));
}

BOOST_AUTO_TEST_CASE(labels_that_look_like_headings_stay_labels) {
    check("cellA,cellB\ncellC,cellD\n", "cellA-cellB cellC-cellD");
    check("cityA,cityB\ncityB,cityC\n", "cityA-cityB cityB-cityC");
}

BOOST_AUTO_TEST_CASE(the_headings_of_the_ends_belong_together) {
    for (const std::string header :
         {"source,from,to", "origin,source,target", "source,node1,node2", "target,from,to"})
        check(header + "\nsurvey,x,y\ncensus,y,z\n", "x-y y-z");
    check("source,destination,from,to\nx,y,1990,1995\n", "x-y");
}

BOOST_AUTO_TEST_CASE(nodes_that_share_a_name_go_by_their_numbers) {
    check("From Number,From Name,To Number,To Name\n1,Ulm,2,Ulm\n2,Ulm,3,Hof\n", "1-2 2-3");
    check("source_name,target_name,source_id,target_id\nUlm,Hof,1,3\nUlm,Hof,2,3\n", "1-3 2-3");
    check("From Number,From Name,To Number,To Name\n1,Ulm,2,Hof\n", "Hof-Ulm");
}

BOOST_AUTO_TEST_SUITE_END()
