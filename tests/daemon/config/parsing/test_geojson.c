#include "codec/base.h"
#include "daemon/config/parsing/geojson.h"
#include "tests/support/suite.h"

#include <string.h>

/* The texts below have ' for ", which C would have to escape. */
#define SQUARE "[[8,50],[12,50],[12,54],[8,54],[8,50]]"
#define HOLE "[[9,51],[10,51],[10,52],[9,52],[9,51]]"
#define POLYGON "{'type':'Polygon','coordinates':[" SQUARE "," HOLE "]}"
#define FEATURE(properties) "{'type':'Feature','properties':" properties ",'geometry':" POLYGON "}"
#define COLLECTION(members, features) \
    "{'type':'FeatureCollection'," members "'features':[" features "]}"
#define CRS(name) "'crs':{'type':'name','properties':{'name':'" name "'}},"

static char error[GEOJSON_ERROR_SIZE];

static struct coverage *read_within(const char *quoted, struct coverage_heights limits)
{
    char text[1000] = "";

    for (size_t i = 0; quoted[i]; i++)
        text[i] = quoted[i] == '\'' ? '"' : quoted[i];
    return geojson_read(text, limits, error);
}

static bool holds(const struct coverage *map, double latitude_deg, double longitude_deg,
                  double feet)
{
    return coverage_contains(
        map, (struct position){latitude_deg, longitude_deg, feet * METRES_PER_FOOT});
}

static const char *const same_area[] = {
    POLYGON,
    FEATURE("null"),
    FEATURE("{'name':'Zürich','floor_ft':null,'ceiling':''}"),
    COLLECTION("'name':'layer'," CRS("urn:ogc:def:crs:OGC:1.3:CRS84"), FEATURE("{'fid':1}")),
    COLLECTION(CRS("EPSG:4326"), "{'type':'Feature','geometry':null}," FEATURE("{}")),
    "{'type':'GeometryCollection','geometries':[{'type':'Point','coordinates':[0,0]}," POLYGON "]}",
    "{'type':'MultiPolygon','coordinates':[[],[[[0,0],[1,0],[0,1]]],[" SQUARE "," HOLE "]]}",
    "{'type':'Polygon','coordinates':[[[8,50,0],[8,54,0],[12.0,54,0],[1.2e1,50,0]]," HOLE "]}",
    "{'type':'Polygon','coordinates':[[[368,50],[372,50],[372,54],[368,54]]," HOLE "]}",
};

START_TEST(each_form_gives_the_area)
{
    struct coverage *map = read_within(same_area[_i], COVERAGE_ALL_HEIGHTS);

    ck_assert_msg(map, "%s", error);
    ck_assert(holds(map, 53, 11, -1000) && holds(map, 50.1, 8.1, 60000));
    ck_assert(!holds(map, 51.5, 9.5, 0) && !holds(map, 49.9, 9, 0) && !holds(map, 11, 53, 0));
    coverage_free(map);
}
END_TEST

static const char *const same_heights[] = {
    FEATURE("{'floor_ft':5000,'ceiling_ft':24500}"),
    FEATURE("{'FLOOR_FL':50,'Ceiling_FL':' 245 '}"),
    FEATURE("{'floor_m':1524,'ceiling_fl':245.0}"),
};

START_TEST(properties_give_floor_and_ceiling)
{
    struct coverage *map = read_within(same_heights[_i], COVERAGE_ALL_HEIGHTS);
    struct coverage *low = read_within(same_heights[_i], (struct coverage_heights){0, 3048});

    ck_assert_msg(map && low, "%s", error);
    ck_assert(holds(map, 53, 11, 5000) && holds(map, 53, 11, 24500));
    ck_assert(coverage_contains(map, (struct position){53, 11, 245 * METRES_PER_FLIGHT_LEVEL}));
    ck_assert(!holds(map, 53, 11, 4999) && !holds(map, 53, 11, 24501));
    ck_assert(holds(low, 53, 11, 10000) && !holds(low, 53, 11, 10001) && !holds(low, 53, 11, 4999));
    coverage_free(map);
    coverage_free(low);
}
END_TEST

static const struct {
    const char *text, *error;
} faults[] = {
    {"{\n'type':'Polygon',\n]", "line 3: not valid JSON"},
    {"[1]", "expected a GeoJSON object"},
    {"{'type':'Topology'}", "\"Topology\" is not a GeoJSON type"},
    {COLLECTION("", ""), "there is no Polygon"},
    {"{'type':'LineString','coordinates':" SQUARE "}", "there is no Polygon"},
    {"{'type':'Polygon','coordinates':" SQUARE "}", "a position must be two numbers"},
    {"{'type':'Polygon','coordinates':[[[8,50],[9,50],[8,50]]]}", "at least 3 corners"},
    {"{'type':'Polygon','coordinates':[[[890555,6446275]]]}", "EPSG:4326"},
    {COLLECTION(CRS("urn:ogc:def:crs:EPSG::3857"), FEATURE("{}")), "crs: the map is in"},
    {COLLECTION("", FEATURE("{}") "," FEATURE("{'floor':50}")), "feature 2: floor: the unit"},
    {FEATURE("{'floor_ft':'5,000'}"), "floor_ft: expected a plain number"},
    {FEATURE("{'floor_ft':1,'floor_fl':1}"), "not both"},
    {FEATURE("{'floor_fl':100,'ceiling_ft':900}"), "the floor is above the ceiling"},
};

START_TEST(each_fault_is_named)
{
    ck_assert_ptr_null(read_within(faults[_i].text, COVERAGE_ALL_HEIGHTS));
    ck_assert_msg(strstr(error, faults[_i].error), "%s", error);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("geojson");
    TCase *tests = suite_case(suite, "geojson");

    tcase_add_loop_test(tests, each_form_gives_the_area, 0, COUNT_OF(same_area));
    tcase_add_loop_test(tests, properties_give_floor_and_ceiling, 0, COUNT_OF(same_heights));
    tcase_add_loop_test(tests, each_fault_is_named, 0, COUNT_OF(faults));
    return suite;
}
