PRAGMA user_version = 1;
BEGIN TRANSACTION;
CREATE TABLE "_sqlite_migrations" (
   "id" INTEGER PRIMARY KEY,
   "migration_set" TEXT,
   "name" TEXT,
   "applied_at" TEXT
);
INSERT INTO "_sqlite_migrations" VALUES(1,'sunlog','first_tables','2026-12-20 08:32:17.363369+00:00');
CREATE TABLE "calibrations" (
   "id" INTEGER PRIMARY KEY,
   "installed_utc" INTEGER,
   "note" TEXT,
   "calibration" TEXT
);
INSERT INTO "calibrations" VALUES(1,1797755539,'calibrated at the station','{
 "format": "sunlog-calibration",
 "version": 1,
 "name": "angstrom",
 "reference": "gunn-bellani",
 "first": "2026-10-01",
 "last": "2026-10-31",
 "rows": 31,
 "sites": [{"latitude": 6.4426, "longitude": 7.5022, "elevation_m": 180.0}],
 "held_out": "each fifth of the record in turn",
 "scores": {"n": 31, "mbe_mj": 0.3368, "mabe_mj": 2.3252, "rmse_mj": 2.6939, "mpe_pct": 9.6449, "mape_pct": 20.5361, "pe_pct": 2.7537, "r": 0.9258, "r2": 0.8572, "nse": 0.8541, "sd_mj": 6.8356, "t": 0.6902, "t_critical": 1.6973, "rank_score": 0.8534},
 "models": [
  {"name": "angstrom", "form": "angstrom", "equation": "K = a + b\u00b7s", "coefficients": {"a": 0.2690834032, "b": 0.5244010282}, "standard_errors": {"a": 0.02006, "b": 0.03379}, "time_scale": "daily", "ranges": {"s": [-0.04778, 1.003]}, "interval": [-0.146, 0.107]},
  {"name": "hargreaves", "form": "hargreaves", "equation": "K = a\u00b7\u221a\u0394T", "coefficients": {"a": 0.1812577835}, "standard_errors": {"a": 0.006473}, "time_scale": "daily", "ranges": {"\u0394T": [1.075, 12.63]}, "interval": [-0.22, 0.147]}
 ]
}
');
INSERT INTO "calibrations" VALUES(2,1797755541,'calibrated at the station','{
 "format": "sunlog-calibration",
 "version": 1,
 "name": "ladder",
 "reference": "gunn-bellani",
 "first": "2026-10-01",
 "last": "2026-10-31",
 "rows": 31,
 "sites": [{"latitude": 6.4426, "longitude": 7.5022, "elevation_m": 180.0}],
 "held_out": "each fifth of the record in turn",
 "scores": {"n": 31, "mbe_mj": 0.074, "mabe_mj": 1.0203, "rmse_mj": 1.2745, "mpe_pct": 3.3376, "mape_pct": 8.3146, "pe_pct": 1.976, "r": 0.9849, "r2": 0.97, "nse": 0.9673, "sd_mj": 6.7013, "t": 0.3185, "t_critical": 1.6973, "rank_score": 0.3911},
 "models": [
  {"name": "sunshine+temperature", "sensors": ["sunshine", "temperature"], "terms": ["sun_height", "year_cos", "year_sin", "half_year_cos", "half_year_sin", "sunshine", "root_sunshine", "overcast", "range", "warmth", "timing", "root_timing", "tmin_after", "tmin_before", "tmax_after", "tmax_before", "warm_spell"], "mixed": ["sun_height", "year_cos", "year_sin", "half_year_cos", "half_year_sin", "sunshine", "root_sunshine", "overcast", "range", "warmth", "tmin_after", "tmin_before", "tmax_before"], "lowest": [0.53, 0.0, -0.7, -0.7, -0.6, -1.67, -2.17, 0.0, -3.84, -1.05, -2.51, -2.5, -0.52, -0.6, -2.72, -2.4, -1.97], "highest": [0.76, 0.35, -0.61, -0.36, -0.0, 1.52, 1.09, 2.0, 0.78, 0.91, 3.58, 2.24, 0.6, 0.52, 2.4, 2.72, 1.77], "stand_ins": [[1.027, 0.421, 0.414, 0.034, 0.215, -0.238, -1.078, 1.693, 0.51, 0.085, 0.29], [0.705, 0.23, 0.218, 0.031, 0.123, -0.154, -0.783, 0.984, 0.119, 0.063, 0.17], [-0.01, 0.024, -0.136, -0.056, -0.015, 0.009, 0.09, -0.019, 0.056, 0.08, -0.127], [-0.046, 0.144, 0.012, -0.095, 0.045, -0.051, -0.05, 0.153, 0.08, 0.054, -0.244], [-0.095, 0.467, 0.176, 0.108, 0.074, -0.143, 0.479, -0.439, 0.065, -0.1, -0.598], [-0.104, 0.311, 0.305, 0.064, 0.086, -0.083, 0.301, -0.423, -0.018, -0.201, -0.274], [0.175, -0.54, -0.329, -0.017, -0.172, 0.14, -0.141, 0.298, -0.085, 0.144, 0.606]], "coefficients": [0.27151, 0.0251, 0.01799, -0.02781, -0.00693, -0.01206, 0.30243, 0.38053, 0.16112, 0.02574, 0.00175, 0.04321, 0.05524, 0.0001, -0.01128, 0.00645, -0.01607, 0.01342, -0.02178, 0.0124, 4e-05, 0.0087, -0.00351, 0.0248, 0.00894, 0.0099, 0.00055, 0.02334, -0.00926, -0.00405, -0.00112, -0.00026, -0.00089, -0.00663, 0.01142, -0.02287, -0.02574, 0.01244, -0.00014, -0.01835, -0.00229, 0.00237, -8e-05, 0.00029, 0.01294, 0.00774, 0.008, -0.00516, 0.01592, 0.00015, -0.00197, 0.00082, -0.00485, 0.0014, -0.00253, -0.00554, -0.01038, -0.00897, 0.00304, -0.00027, 0.00216, 0.0041, 0.0029, 0.00968, 0.00256, -0.00034, -0.00076, 0.00029, 0.00027, -0.00581, -0.00525, -0.00158, 0.00943, 0.06702, 0.07715, -0.04485, -0.00438, -0.01972, -0.00409, 0.00433, 0.00284, -0.10242, 0.14865, -0.00515, -0.03939, 0.0029, 0.01051, 0.0064, 0.04597, 0.00391, 0.02157, -0.01046, -0.01067, 0.00387, -0.00462, -0.00264, 0.00033, 2e-05, -0.00142, 0.01008, 0.00915, -0.00563, -0.00439, 0.00023, 0.0031, -0.00182, -0.00122, -0.0034, -0.0008], "level_days": [20757.0], "levels": [1.0], "below": [0.1044, 0.1057, 0.0776, 0.0677, 0.0649], "above": [0.0833, 0.0631, 0.0635, 0.0542, 0.0426], "widening": [1.28, 1.28, 1.28, 1.28, 1.28, 1.28, 1.28, 1.28, 1.07, 0.99, 1.07, 1.28], "month_days": [0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 31.0, 0.0, 0.0]},
  {"name": "sunshine", "sensors": ["sunshine"], "terms": ["sun_height", "year_cos", "year_sin", "half_year_cos", "half_year_sin", "sunshine", "root_sunshine", "overcast", "timing", "root_timing"], "mixed": ["sun_height", "year_cos", "year_sin", "half_year_cos", "half_year_sin", "sunshine", "root_sunshine", "overcast"], "lowest": [0.53, 0.0, -0.7, -0.7, -0.6, -1.67, -2.17, 0.0, -2.51, -2.5], "highest": [0.76, 0.35, -0.61, -0.36, -0.0, 1.52, 1.09, 2.0, 3.58, 2.24], "stand_ins": [[0.992, 0.738, 0.516, 0.071, 0.22, -0.356, -0.969, 1.728, 0.466], [0.681, 0.428, 0.291, 0.06, 0.127, -0.229, -0.714, 1.01, 0.095]], "coefficients": [0.31241, 0.00571, 0.04585, 0.00275, -0.00203, -0.01688, 0.27121, 0.45548, 0.29483, 0.03702, 0.06462, -0.00624, 0.01328, 0.0027, 0.00758, -0.00751, 0.00825, 0.00477, 0.00326, 4e-05, -0.00122, -0.00694, 0.01662, -0.01312, -0.02898, 0.0266, -3e-05, 0.01645, 0.00962, 0.00705, -0.0149, 0.03532, -0.00244, -0.00656, -0.00994, -0.00963, 0.00369, 0.00245, -0.00082, -0.0023, 0.00326, 0.0743, 0.09831, -0.07794, -0.17141, 0.23029, 0.03703], "level_days": [20757.0], "levels": [1.0], "below": [0.0824, 0.0813, 0.0731, 0.0742, 0.0707], "above": [0.1102, 0.0757, 0.0704, 0.0531, 0.041], "widening": [1.27, 1.27, 1.27, 1.27, 1.27, 1.27, 1.27, 1.27, 1.06, 0.99, 1.06, 1.27], "month_days": [0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 31.0, 0.0, 0.0]},
  {"name": "temperature", "sensors": ["temperature"], "terms": ["sun_height", "year_cos", "year_sin", "half_year_cos", "half_year_sin", "range", "warmth", "tmin_after", "tmin_before", "tmax_after", "tmax_before", "warm_spell"], "mixed": ["sun_height", "year_cos", "year_sin", "half_year_cos", "half_year_sin", "range", "warmth", "tmin_after", "tmin_before", "tmax_before"], "lowest": [0.53, 0.0, -0.7, -0.7, -0.6, -3.84, -1.05, -0.52, -0.6, -2.72, -2.4, -1.97], "highest": [0.76, 0.35, -0.61, -0.36, -0.0, 0.78, 0.91, 0.6, 0.52, 2.4, 2.72, 1.77], "stand_ins": [[-0.001, 0.073, -0.059, -0.075, 0.022, 0.013, 0.136, -0.175], [-0.022, 0.152, 0.035, -0.089, 0.071, -0.03, 0.106, -0.253], [-0.01, 0.328, 0.267, 0.106, 0.091, -0.093, -0.152, -0.478], [-0.035, 0.25, 0.204, 0.11, 0.058, -0.081, -0.31, -0.299], [0.07, -0.372, -0.227, -0.075, -0.106, 0.102, 0.322, 0.531]], "coefficients": [0.28762, -0.1274, 0.04088, -0.08394, -0.0391, -0.03758, 0.51551, 0.22671, -0.03114, -0.06402, 0.02646, -0.03973, 0.05995, -0.08581, 0.03704, 0.03463, 0.01235, -0.00682, 0.04562, 0.11361, -0.00693, -0.01579, -0.01797, -0.0022, -0.00212, -0.03712, 0.01542, -0.02945, -0.13877, -0.01236, 0.01208, 0.0277, 0.00246, 0.02033, 0.03942, -0.00909, -0.0789, 0.00655, 0.00042, 0.03664, -0.00094, 0.00173, -0.03321, -0.00331, 0.00127, 0.01028, 0.03693, 0.00117, 0.01323, -0.02438, -0.01472, -0.00771, 0.00484, 0.02266, -0.16686, 0.00302, 0.0368, -0.02547, 0.05118, 0.02834, -0.02612, -0.0026, -0.01615, 0.01903, -0.01303, -0.01398, -0.00055, -0.02035], "level_days": [20757.0], "levels": [1.0], "below": [0.1038, 0.1714, 0.1897, 0.1563, 0.1661], "above": [0.3432, 0.3043, 0.2007, 0.1152, 0.0778], "widening": [1.3, 1.3, 1.3, 1.3, 1.3, 1.3, 1.3, 1.3, 1.08, 1.0, 1.08, 1.3], "month_days": [0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 31.0, 0.0, 0.0]}
 ]
}
');
CREATE TABLE "days" (
   "date" TEXT PRIMARY KEY,
   "sunshine_h" REAL,
   "tmax_c" REAL,
   "tmin_c" REAL,
   "rh_pct" REAL,
   "rain_mm" REAL,
   "gunn_bellani_ml" REAL,
   "radiation_mj" REAL,
   "sunshine_weighted_frac" REAL,
   "coverage_pct" REAL,
   "gunn_bellani_mj" REAL,
   "satellite_mj" REAL,
   "estimate_mj" REAL,
   "low_mj" REAL,
   "high_mj" REAL,
   "global_mj" REAL,
   "model" TEXT,
   "source" TEXT,
   "flags" TEXT,
   "calibration" TEXT,
   "gunn_bellani_factor" TEXT
);
INSERT INTO "days" VALUES('2026-10-01',11.2,33.0,21.5,NULL,NULL,20.0,NULL,NULL,NULL,27.14,NULL,26.789,24.413,28.398,27.14,'sunshine+temperature','gunn-bellani','','2','folayan (1.357 MJ/ml)');
INSERT INTO "days" VALUES('2026-10-02',11.4,33.2,21.6,NULL,NULL,20.0,NULL,NULL,NULL,27.14,NULL,26.919,24.549,28.514,27.14,'sunshine+temperature','gunn-bellani','','2','folayan (1.357 MJ/ml)');
INSERT INTO "days" VALUES('2026-10-03',8.3,31.6,21.4,NULL,NULL,16.2,NULL,NULL,NULL,21.9834,NULL,23.447,21.017,25.303,21.9834,'sunshine+temperature','gunn-bellani','','2','folayan (1.357 MJ/ml)');
INSERT INTO "days" VALUES('2026-10-04',11.3,32.6,21.4,NULL,NULL,19.9,NULL,NULL,NULL,27.0043,NULL,26.79,24.425,28.385,27.0043,'sunshine+temperature','gunn-bellani','','2','folayan (1.357 MJ/ml)');
INSERT INTO "days" VALUES('2026-10-05',7.8,34.2,22.2,NULL,NULL,18.2,NULL,NULL,NULL,24.6974,NULL,23.092,20.663,24.966,24.6974,'sunshine+temperature','gunn-bellani','','2','folayan (1.357 MJ/ml)');
INSERT INTO "days" VALUES('2026-10-06',0.9,29.2,23.2,NULL,NULL,9.7,NULL,NULL,NULL,13.1629,NULL,11.941,8.303,14.224,13.1629,'sunshine+temperature','gunn-bellani','','2','folayan (1.357 MJ/ml)');
INSERT INTO "days" VALUES('2026-10-07',4.1,32.3,22.4,NULL,NULL,14.9,NULL,NULL,NULL,20.2193,NULL,18.642,15.987,20.797,20.2193,'sunshine+temperature','gunn-bellani','','2','folayan (1.357 MJ/ml)');
INSERT INTO "days" VALUES('2026-10-08',1.6,30.2,22.7,NULL,NULL,12.0,NULL,NULL,NULL,16.284,NULL,13.984,10.743,16.267,16.284,'sunshine+temperature','gunn-bellani','','2','folayan (1.357 MJ/ml)');
INSERT INTO "days" VALUES('2026-10-09',2.3,31.8,23.0,NULL,NULL,12.2,NULL,NULL,NULL,16.5554,NULL,16.026,13.172,18.31,16.5554,'sunshine+temperature','gunn-bellani','','2','folayan (1.357 MJ/ml)');
INSERT INTO "days" VALUES('2026-10-10',5.7,32.8,22.2,NULL,NULL,16.1,NULL,NULL,NULL,21.8477,NULL,20.349,17.823,22.384,21.8477,'sunshine+temperature','gunn-bellani','','2','folayan (1.357 MJ/ml)');
INSERT INTO "days" VALUES('2026-10-11',0.0,26.0,22.2,NULL,NULL,4.8,NULL,NULL,NULL,6.5136,NULL,6.341,2.588,9.209,6.5136,'sunshine+temperature','gunn-bellani','','2','folayan (1.357 MJ/ml)');
INSERT INTO "days" VALUES('2026-10-12',0.0,25.4,21.4,NULL,NULL,4.4,NULL,NULL,NULL,5.9708,NULL,6.613,2.864,9.439,5.9708,'sunshine+temperature','gunn-bellani','','2','folayan (1.357 MJ/ml)');
INSERT INTO "days" VALUES('2026-10-13',0.3,26.9,21.3,NULL,NULL,6.0,NULL,NULL,NULL,8.142,NULL,10.215,6.441,12.554,8.142,'sunshine+temperature','gunn-bellani','','2','folayan (1.357 MJ/ml)');
INSERT INTO "days" VALUES('2026-10-14',1.8,29.8,22.8,NULL,NULL,9.8,NULL,NULL,NULL,13.2986,NULL,14.924,11.913,17.187,13.2986,'sunshine+temperature','gunn-bellani','','2','folayan (1.357 MJ/ml)');
INSERT INTO "days" VALUES('2026-10-15',3.7,30.9,22.4,NULL,NULL,13.0,NULL,NULL,NULL,17.641,NULL,17.656,14.986,19.829,17.641,'sunshine+temperature','gunn-bellani','','2','folayan (1.357 MJ/ml)');
INSERT INTO "days" VALUES('2026-10-16',0.6,28.5,22.4,NULL,NULL,6.9,NULL,NULL,NULL,9.3633,NULL,11.225,7.547,13.471,9.3633,'sunshine+temperature','gunn-bellani','','2','folayan (1.357 MJ/ml)');
INSERT INTO "days" VALUES('2026-10-17',0.0,22.7,21.1,NULL,NULL,3.2,NULL,NULL,NULL,4.3424,NULL,5.117,1.41,8.075,4.3424,'sunshine+temperature','gunn-bellani','','2','folayan (1.357 MJ/ml)');
INSERT INTO "days" VALUES('2026-10-18',0.0,26.1,21.6,NULL,NULL,4.6,NULL,NULL,NULL,6.2422,NULL,7.568,3.849,10.228,6.2422,'sunshine+temperature','gunn-bellani','','2','folayan (1.357 MJ/ml)');
INSERT INTO "days" VALUES('2026-10-19',7.0,32.1,20.9,NULL,NULL,16.4,NULL,NULL,NULL,22.2548,NULL,22.175,19.793,24.036,22.2548,'sunshine+temperature','gunn-bellani','','2','folayan (1.357 MJ/ml)');
INSERT INTO "days" VALUES('2026-10-20',1.0,29.1,22.1,NULL,NULL,9.5,NULL,NULL,NULL,12.8915,NULL,12.628,9.252,14.861,12.8915,'sunshine+temperature','gunn-bellani','','2','folayan (1.357 MJ/ml)');
INSERT INTO "days" VALUES('2026-10-21',4.0,30.5,21.8,NULL,NULL,12.5,NULL,NULL,NULL,16.9625,NULL,18.027,15.423,20.142,16.9625,'sunshine+temperature','gunn-bellani','','2','folayan (1.357 MJ/ml)');
INSERT INTO "days" VALUES('2026-10-22',8.6,31.9,21.4,NULL,NULL,17.0,NULL,NULL,NULL,23.069,NULL,23.48,21.138,25.221,23.069,'sunshine+temperature','gunn-bellani','','2','folayan (1.357 MJ/ml)');
INSERT INTO "days" VALUES('2026-10-23',8.0,34.0,22.4,NULL,NULL,17.9,NULL,NULL,NULL,24.2903,NULL,22.902,20.555,24.681,24.2903,'sunshine+temperature','gunn-bellani','','2','folayan (1.357 MJ/ml)');
INSERT INTO "days" VALUES('2026-10-24',6.8,31.1,21.7,NULL,NULL,14.6,NULL,NULL,NULL,19.8122,NULL,20.952,18.561,22.869,19.8122,'sunshine+temperature','gunn-bellani','','2','folayan (1.357 MJ/ml)');
INSERT INTO "days" VALUES('2026-10-25',4.5,32.3,22.6,NULL,NULL,14.7,NULL,NULL,NULL,19.9479,NULL,18.776,16.25,20.82,19.9479,'sunshine+temperature','gunn-bellani','','2','folayan (1.357 MJ/ml)');
INSERT INTO "days" VALUES('2026-10-26',9.9,33.3,21.6,NULL,NULL,18.2,NULL,NULL,NULL,24.6974,NULL,24.571,22.271,26.201,24.6974,'sunshine+temperature','gunn-bellani','','2','folayan (1.357 MJ/ml)');
INSERT INTO "days" VALUES('2026-10-27',11.2,33.2,21.3,NULL,NULL,18.8,NULL,NULL,NULL,25.5116,NULL,25.724,23.45,27.259,25.5116,'sunshine+temperature','gunn-bellani','','2','folayan (1.357 MJ/ml)');
INSERT INTO "days" VALUES('2026-10-28',11.2,33.5,21.4,NULL,NULL,18.7,NULL,NULL,NULL,25.3759,NULL,25.669,23.4,27.201,25.3759,'sunshine+temperature','gunn-bellani','','2','folayan (1.357 MJ/ml)');
INSERT INTO "days" VALUES('2026-10-29',11.2,33.2,21.3,NULL,NULL,18.6,NULL,NULL,NULL,25.2402,NULL,25.579,23.314,27.111,25.2402,'sunshine+temperature','gunn-bellani','','2','folayan (1.357 MJ/ml)');
INSERT INTO "days" VALUES('2026-10-30',10.4,32.7,21.1,NULL,NULL,17.8,NULL,NULL,NULL,24.1546,NULL,24.758,22.483,26.346,24.1546,'sunshine+temperature','gunn-bellani','','2','folayan (1.357 MJ/ml)');
INSERT INTO "days" VALUES('2026-10-31',9.5,33.1,21.3,NULL,NULL,17.7,NULL,NULL,NULL,24.0189,NULL,23.865,21.579,25.514,24.0189,'sunshine+temperature','gunn-bellani','','2','folayan (1.357 MJ/ml)');
INSERT INTO "days" VALUES('2026-11-01',7.5,NULL,NULL,NULL,NULL,14.0,NULL,NULL,NULL,18.998,NULL,21.974,19.26,23.843,18.998,'sunshine','gunn-bellani','outside_range','2','folayan (1.357 MJ/ml)');
INSERT INTO "days" VALUES('2026-11-02',2.0833,27.24,20.89,62.2519,NULL,8.32,NULL,0.1482,100.0,11.2,NULL,12.79,9.331,15.144,11.2,'sunshine+temperature','gunn-bellani','outside_range','2','1.25 MJ/ml +0.8 MJ');
CREATE TABLE "entries" (
   "id" INTEGER PRIMARY KEY,
   "date" TEXT,
   "quantity" TEXT,
   "value" REAL,
   "flags" TEXT,
   "origin" TEXT,
   "entered_utc" INTEGER
);
INSERT INTO "entries" VALUES(1,'2026-10-01','sunshine_h',11.2,'','history.csv, row 2',1797755537);
INSERT INTO "entries" VALUES(2,'2026-10-01','tmax_c',33.0,'','history.csv, row 2',1797755537);
INSERT INTO "entries" VALUES(3,'2026-10-01','tmin_c',21.5,'','history.csv, row 2',1797755537);
INSERT INTO "entries" VALUES(4,'2026-10-01','gunn_bellani_ml',20.0,'','history.csv, row 2',1797755537);
INSERT INTO "entries" VALUES(5,'2026-10-02','sunshine_h',11.4,'','history.csv, row 3',1797755537);
INSERT INTO "entries" VALUES(6,'2026-10-02','tmax_c',33.2,'','history.csv, row 3',1797755537);
INSERT INTO "entries" VALUES(7,'2026-10-02','tmin_c',21.6,'','history.csv, row 3',1797755537);
INSERT INTO "entries" VALUES(8,'2026-10-02','gunn_bellani_ml',20.0,'','history.csv, row 3',1797755537);
INSERT INTO "entries" VALUES(9,'2026-10-03','sunshine_h',8.3,'','history.csv, row 4',1797755537);
INSERT INTO "entries" VALUES(10,'2026-10-03','tmax_c',31.6,'','history.csv, row 4',1797755537);
INSERT INTO "entries" VALUES(11,'2026-10-03','tmin_c',21.4,'','history.csv, row 4',1797755537);
INSERT INTO "entries" VALUES(12,'2026-10-03','gunn_bellani_ml',16.2,'','history.csv, row 4',1797755537);
INSERT INTO "entries" VALUES(13,'2026-10-04','sunshine_h',11.3,'','history.csv, row 5',1797755537);
INSERT INTO "entries" VALUES(14,'2026-10-04','tmax_c',32.6,'','history.csv, row 5',1797755537);
INSERT INTO "entries" VALUES(15,'2026-10-04','tmin_c',21.4,'','history.csv, row 5',1797755537);
INSERT INTO "entries" VALUES(16,'2026-10-04','gunn_bellani_ml',19.9,'','history.csv, row 5',1797755537);
INSERT INTO "entries" VALUES(17,'2026-10-05','sunshine_h',7.8,'','history.csv, row 6',1797755537);
INSERT INTO "entries" VALUES(18,'2026-10-05','tmax_c',34.2,'','history.csv, row 6',1797755537);
INSERT INTO "entries" VALUES(19,'2026-10-05','tmin_c',22.2,'','history.csv, row 6',1797755537);
INSERT INTO "entries" VALUES(20,'2026-10-05','gunn_bellani_ml',18.2,'','history.csv, row 6',1797755537);
INSERT INTO "entries" VALUES(21,'2026-10-06','sunshine_h',0.9,'','history.csv, row 7',1797755537);
INSERT INTO "entries" VALUES(22,'2026-10-06','tmax_c',29.2,'','history.csv, row 7',1797755537);
INSERT INTO "entries" VALUES(23,'2026-10-06','tmin_c',23.2,'','history.csv, row 7',1797755537);
INSERT INTO "entries" VALUES(24,'2026-10-06','gunn_bellani_ml',9.7,'','history.csv, row 7',1797755537);
INSERT INTO "entries" VALUES(25,'2026-10-07','sunshine_h',4.1,'','history.csv, row 8',1797755537);
INSERT INTO "entries" VALUES(26,'2026-10-07','tmax_c',32.3,'','history.csv, row 8',1797755537);
INSERT INTO "entries" VALUES(27,'2026-10-07','tmin_c',22.4,'','history.csv, row 8',1797755537);
INSERT INTO "entries" VALUES(28,'2026-10-07','gunn_bellani_ml',14.9,'','history.csv, row 8',1797755537);
INSERT INTO "entries" VALUES(29,'2026-10-08','sunshine_h',1.6,'','history.csv, row 9',1797755537);
INSERT INTO "entries" VALUES(30,'2026-10-08','tmax_c',30.2,'','history.csv, row 9',1797755537);
INSERT INTO "entries" VALUES(31,'2026-10-08','tmin_c',22.7,'','history.csv, row 9',1797755537);
INSERT INTO "entries" VALUES(32,'2026-10-08','gunn_bellani_ml',12.0,'','history.csv, row 9',1797755537);
INSERT INTO "entries" VALUES(33,'2026-10-09','sunshine_h',2.3,'','history.csv, row 10',1797755537);
INSERT INTO "entries" VALUES(34,'2026-10-09','tmax_c',31.8,'','history.csv, row 10',1797755537);
INSERT INTO "entries" VALUES(35,'2026-10-09','tmin_c',23.0,'','history.csv, row 10',1797755537);
INSERT INTO "entries" VALUES(36,'2026-10-09','gunn_bellani_ml',12.2,'','history.csv, row 10',1797755537);
INSERT INTO "entries" VALUES(37,'2026-10-10','sunshine_h',5.7,'','history.csv, row 11',1797755537);
INSERT INTO "entries" VALUES(38,'2026-10-10','tmax_c',32.8,'','history.csv, row 11',1797755537);
INSERT INTO "entries" VALUES(39,'2026-10-10','tmin_c',22.2,'','history.csv, row 11',1797755537);
INSERT INTO "entries" VALUES(40,'2026-10-10','gunn_bellani_ml',16.1,'','history.csv, row 11',1797755537);
INSERT INTO "entries" VALUES(41,'2026-10-11','sunshine_h',0.0,'','history.csv, row 12',1797755537);
INSERT INTO "entries" VALUES(42,'2026-10-11','tmax_c',26.0,'','history.csv, row 12',1797755537);
INSERT INTO "entries" VALUES(43,'2026-10-11','tmin_c',22.2,'','history.csv, row 12',1797755537);
INSERT INTO "entries" VALUES(44,'2026-10-11','gunn_bellani_ml',4.8,'','history.csv, row 12',1797755537);
INSERT INTO "entries" VALUES(45,'2026-10-12','sunshine_h',0.0,'','history.csv, row 13',1797755537);
INSERT INTO "entries" VALUES(46,'2026-10-12','tmax_c',25.4,'','history.csv, row 13',1797755537);
INSERT INTO "entries" VALUES(47,'2026-10-12','tmin_c',21.4,'','history.csv, row 13',1797755537);
INSERT INTO "entries" VALUES(48,'2026-10-12','gunn_bellani_ml',4.4,'','history.csv, row 13',1797755537);
INSERT INTO "entries" VALUES(49,'2026-10-13','sunshine_h',0.3,'','history.csv, row 14',1797755537);
INSERT INTO "entries" VALUES(50,'2026-10-13','tmax_c',26.9,'','history.csv, row 14',1797755537);
INSERT INTO "entries" VALUES(51,'2026-10-13','tmin_c',21.3,'','history.csv, row 14',1797755537);
INSERT INTO "entries" VALUES(52,'2026-10-13','gunn_bellani_ml',6.0,'','history.csv, row 14',1797755537);
INSERT INTO "entries" VALUES(53,'2026-10-14','sunshine_h',1.8,'','history.csv, row 15',1797755537);
INSERT INTO "entries" VALUES(54,'2026-10-14','tmax_c',29.8,'','history.csv, row 15',1797755537);
INSERT INTO "entries" VALUES(55,'2026-10-14','tmin_c',22.8,'','history.csv, row 15',1797755537);
INSERT INTO "entries" VALUES(56,'2026-10-14','gunn_bellani_ml',9.8,'','history.csv, row 15',1797755537);
INSERT INTO "entries" VALUES(57,'2026-10-15','sunshine_h',3.7,'','history.csv, row 16',1797755537);
INSERT INTO "entries" VALUES(58,'2026-10-15','tmax_c',30.9,'','history.csv, row 16',1797755537);
INSERT INTO "entries" VALUES(59,'2026-10-15','tmin_c',22.4,'','history.csv, row 16',1797755537);
INSERT INTO "entries" VALUES(60,'2026-10-15','gunn_bellani_ml',13.0,'','history.csv, row 16',1797755537);
INSERT INTO "entries" VALUES(61,'2026-10-16','sunshine_h',0.6,'','history.csv, row 17',1797755537);
INSERT INTO "entries" VALUES(62,'2026-10-16','tmax_c',28.5,'','history.csv, row 17',1797755537);
INSERT INTO "entries" VALUES(63,'2026-10-16','tmin_c',22.4,'','history.csv, row 17',1797755537);
INSERT INTO "entries" VALUES(64,'2026-10-16','gunn_bellani_ml',6.9,'','history.csv, row 17',1797755537);
INSERT INTO "entries" VALUES(65,'2026-10-17','sunshine_h',0.0,'','history.csv, row 18',1797755537);
INSERT INTO "entries" VALUES(66,'2026-10-17','tmax_c',22.7,'','history.csv, row 18',1797755537);
INSERT INTO "entries" VALUES(67,'2026-10-17','tmin_c',21.1,'','history.csv, row 18',1797755537);
INSERT INTO "entries" VALUES(68,'2026-10-17','gunn_bellani_ml',3.2,'','history.csv, row 18',1797755537);
INSERT INTO "entries" VALUES(69,'2026-10-18','sunshine_h',0.0,'','history.csv, row 19',1797755537);
INSERT INTO "entries" VALUES(70,'2026-10-18','tmax_c',26.1,'','history.csv, row 19',1797755537);
INSERT INTO "entries" VALUES(71,'2026-10-18','tmin_c',21.6,'','history.csv, row 19',1797755537);
INSERT INTO "entries" VALUES(72,'2026-10-18','gunn_bellani_ml',4.6,'','history.csv, row 19',1797755537);
INSERT INTO "entries" VALUES(73,'2026-10-19','sunshine_h',7.0,'','history.csv, row 20',1797755537);
INSERT INTO "entries" VALUES(74,'2026-10-19','tmax_c',32.1,'','history.csv, row 20',1797755537);
INSERT INTO "entries" VALUES(75,'2026-10-19','tmin_c',20.9,'','history.csv, row 20',1797755537);
INSERT INTO "entries" VALUES(76,'2026-10-19','gunn_bellani_ml',16.4,'','history.csv, row 20',1797755537);
INSERT INTO "entries" VALUES(77,'2026-10-20','sunshine_h',1.0,'','history.csv, row 21',1797755537);
INSERT INTO "entries" VALUES(78,'2026-10-20','tmax_c',29.1,'','history.csv, row 21',1797755537);
INSERT INTO "entries" VALUES(79,'2026-10-20','tmin_c',22.1,'','history.csv, row 21',1797755537);
INSERT INTO "entries" VALUES(80,'2026-10-20','gunn_bellani_ml',9.5,'','history.csv, row 21',1797755537);
INSERT INTO "entries" VALUES(81,'2026-10-21','sunshine_h',4.0,'','history.csv, row 22',1797755537);
INSERT INTO "entries" VALUES(82,'2026-10-21','tmax_c',30.5,'','history.csv, row 22',1797755537);
INSERT INTO "entries" VALUES(83,'2026-10-21','tmin_c',21.8,'','history.csv, row 22',1797755537);
INSERT INTO "entries" VALUES(84,'2026-10-21','gunn_bellani_ml',12.5,'','history.csv, row 22',1797755537);
INSERT INTO "entries" VALUES(85,'2026-10-22','sunshine_h',8.6,'','history.csv, row 23',1797755537);
INSERT INTO "entries" VALUES(86,'2026-10-22','tmax_c',31.9,'','history.csv, row 23',1797755537);
INSERT INTO "entries" VALUES(87,'2026-10-22','tmin_c',21.4,'','history.csv, row 23',1797755537);
INSERT INTO "entries" VALUES(88,'2026-10-22','gunn_bellani_ml',17.0,'','history.csv, row 23',1797755537);
INSERT INTO "entries" VALUES(89,'2026-10-23','sunshine_h',8.0,'','history.csv, row 24',1797755537);
INSERT INTO "entries" VALUES(90,'2026-10-23','tmax_c',34.0,'','history.csv, row 24',1797755537);
INSERT INTO "entries" VALUES(91,'2026-10-23','tmin_c',22.4,'','history.csv, row 24',1797755537);
INSERT INTO "entries" VALUES(92,'2026-10-23','gunn_bellani_ml',17.9,'','history.csv, row 24',1797755537);
INSERT INTO "entries" VALUES(93,'2026-10-24','sunshine_h',6.8,'','history.csv, row 25',1797755537);
INSERT INTO "entries" VALUES(94,'2026-10-24','tmax_c',31.1,'','history.csv, row 25',1797755537);
INSERT INTO "entries" VALUES(95,'2026-10-24','tmin_c',21.7,'','history.csv, row 25',1797755537);
INSERT INTO "entries" VALUES(96,'2026-10-24','gunn_bellani_ml',14.6,'','history.csv, row 25',1797755537);
INSERT INTO "entries" VALUES(97,'2026-10-25','sunshine_h',4.5,'','history.csv, row 26',1797755537);
INSERT INTO "entries" VALUES(98,'2026-10-25','tmax_c',32.3,'','history.csv, row 26',1797755537);
INSERT INTO "entries" VALUES(99,'2026-10-25','tmin_c',22.6,'','history.csv, row 26',1797755537);
INSERT INTO "entries" VALUES(100,'2026-10-25','gunn_bellani_ml',14.7,'','history.csv, row 26',1797755537);
INSERT INTO "entries" VALUES(101,'2026-10-26','sunshine_h',9.9,'','history.csv, row 27',1797755537);
INSERT INTO "entries" VALUES(102,'2026-10-26','tmax_c',33.3,'','history.csv, row 27',1797755537);
INSERT INTO "entries" VALUES(103,'2026-10-26','tmin_c',21.6,'','history.csv, row 27',1797755537);
INSERT INTO "entries" VALUES(104,'2026-10-26','gunn_bellani_ml',18.2,'','history.csv, row 27',1797755537);
INSERT INTO "entries" VALUES(105,'2026-10-27','sunshine_h',11.2,'','history.csv, row 28',1797755537);
INSERT INTO "entries" VALUES(106,'2026-10-27','tmax_c',33.2,'','history.csv, row 28',1797755537);
INSERT INTO "entries" VALUES(107,'2026-10-27','tmin_c',21.3,'','history.csv, row 28',1797755537);
INSERT INTO "entries" VALUES(108,'2026-10-27','gunn_bellani_ml',18.8,'','history.csv, row 28',1797755537);
INSERT INTO "entries" VALUES(109,'2026-10-28','sunshine_h',11.2,'','history.csv, row 29',1797755537);
INSERT INTO "entries" VALUES(110,'2026-10-28','tmax_c',33.5,'','history.csv, row 29',1797755537);
INSERT INTO "entries" VALUES(111,'2026-10-28','tmin_c',21.4,'','history.csv, row 29',1797755537);
INSERT INTO "entries" VALUES(112,'2026-10-28','gunn_bellani_ml',18.7,'','history.csv, row 29',1797755537);
INSERT INTO "entries" VALUES(113,'2026-10-29','sunshine_h',11.2,'','history.csv, row 30',1797755537);
INSERT INTO "entries" VALUES(114,'2026-10-29','tmax_c',33.2,'','history.csv, row 30',1797755537);
INSERT INTO "entries" VALUES(115,'2026-10-29','tmin_c',21.3,'','history.csv, row 30',1797755537);
INSERT INTO "entries" VALUES(116,'2026-10-29','gunn_bellani_ml',18.6,'','history.csv, row 30',1797755537);
INSERT INTO "entries" VALUES(117,'2026-10-30','sunshine_h',10.4,'','history.csv, row 31',1797755537);
INSERT INTO "entries" VALUES(118,'2026-10-30','tmax_c',32.7,'','history.csv, row 31',1797755537);
INSERT INTO "entries" VALUES(119,'2026-10-30','tmin_c',21.1,'','history.csv, row 31',1797755537);
INSERT INTO "entries" VALUES(120,'2026-10-30','gunn_bellani_ml',17.8,'','history.csv, row 31',1797755537);
INSERT INTO "entries" VALUES(121,'2026-10-31','sunshine_h',9.5,'','history.csv, row 32',1797755537);
INSERT INTO "entries" VALUES(122,'2026-10-31','tmax_c',33.1,'','history.csv, row 32',1797755537);
INSERT INTO "entries" VALUES(123,'2026-10-31','tmin_c',21.3,'','history.csv, row 32',1797755537);
INSERT INTO "entries" VALUES(124,'2026-10-31','gunn_bellani_ml',17.7,'','history.csv, row 32',1797755537);
INSERT INTO "entries" VALUES(125,'2026-11-01','level_ml',14.0,'','typed',1797755541);
INSERT INTO "entries" VALUES(126,'2026-11-01','sunshine_h',7.0,'','typed',1797755541);
INSERT INTO "entries" VALUES(127,'2026-11-01','reset_to_ml',0.0,'','typed',1797755541);
INSERT INTO "entries" VALUES(128,'2026-11-01','sunshine_h',7.5,'','typed',1797755542);
CREATE TABLE "events" (
   "id" INTEGER PRIMARY KEY,
   "at_utc" INTEGER,
   "subject" TEXT,
   "kind" TEXT,
   "message" TEXT
);
INSERT INTO "events" VALUES(1,1793574000,'logger','start','reading mast, screen');
INSERT INTO "events" VALUES(2,1793660400,'logger','stop','stopped');
CREATE TABLE "latest" (
   "name" TEXT PRIMARY KEY,
   "state" TEXT
);
INSERT INTO "latest" VALUES('logged_days','{"method": [1, 6.4426, 7.5022, -3600, 42.0], "spans": {"1:0:synchronised": [1793574000, 1793660400]}}');
INSERT INTO "latest" VALUES('warnings','{"faults": [], "notes": ["The season or the weather of 2 days is unlike any that the model was fitted to."]}');
INSERT INTO "latest" VALUES('logger','{"at_utc": 1793660400.0, "floor_utc": 0, "boot_id": "simulated-1793574000", "clock": "synchronised", "marks": {"sunshine_s": ["mast", [7500.0, "8A4AE458", 86400.0, null], "simulated-1793574000", 86400.0, 1793660400.0]}, "instruments": {"mast": {"read_utc": 1793660400, "values": {"sunshine_total_s": 7500.0, "temp_c": 21.82, "level_ml": 9.3}, "rejects": 0, "failures": 0, "trouble": "", "message": ""}, "screen": {"read_utc": 1793660400, "values": {"rh_pct": 69.6}, "rejects": 0, "failures": 0, "trouble": "", "message": ""}}}');
CREATE TABLE "logged_days" (
   "date" TEXT PRIMARY KEY,
   "sunshine_h" REAL,
   "tmax_c" REAL,
   "tmin_c" REAL,
   "rh_pct" REAL,
   "rain_mm" REAL,
   "gunn_bellani_ml" REAL,
   "radiation_mj" REAL,
   "sunshine_weighted_frac" REAL,
   "coverage_pct" REAL,
   "flags" TEXT
);
INSERT INTO "logged_days" VALUES('2026-11-02',2.0833,27.24,20.89,62.2519,NULL,8.32,NULL,0.1482,100.0,'');
CREATE TABLE packed_records (stretch INTEGER, start_utc INTEGER, sunshine_s INTEGER, sunshine_covered_s INTEGER, rain_mm INTEGER, rain_covered_s INTEGER, temp_c INTEGER, temp_min_c INTEGER, temp_max_c INTEGER, temp_covered_s INTEGER, rh_pct INTEGER, rh_min_pct INTEGER, rh_max_pct INTEGER, rh_covered_s INTEGER, level_ml INTEGER, level_min_ml INTEGER, level_max_ml INTEGER, level_covered_s INTEGER, ghi_wm2 INTEGER, ghi_min_wm2 INTEGER, ghi_max_wm2 INTEGER, ghi_covered_s INTEGER, dni_wm2 INTEGER, dni_min_wm2 INTEGER, dni_max_wm2 INTEGER, dni_covered_s INTEGER, dhi_wm2 INTEGER, dhi_min_wm2 INTEGER, dhi_max_wm2 INTEGER, dhi_covered_s INTEGER, flags TEXT, PRIMARY KEY (stretch, start_utc)) WITHOUT ROWID;
INSERT INTO "packed_records" VALUES(1,1793574000,0,1800,NULL,NULL,2210,2201,2218,1800,7379,7340,7420,1800,820,820,820,1800,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL);
INSERT INTO "packed_records" VALUES(1,1793575800,0,1800,NULL,NULL,2208,2198,2219,1800,6848,6800,6890,1800,820,820,820,1800,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL);
INSERT INTO "packed_records" VALUES(1,1793577600,0,1800,NULL,NULL,2190,2180,2207,1800,6923,6850,6960,1800,820,820,820,1800,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL);
INSERT INTO "packed_records" VALUES(1,1793579400,0,1800,NULL,NULL,2183,2171,2199,1800,6949,6880,7000,1800,820,820,820,1800,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL);
INSERT INTO "packed_records" VALUES(1,1793581200,0,1800,NULL,NULL,2174,2154,2191,1800,6992,6920,7080,1800,820,820,820,1800,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL);
INSERT INTO "packed_records" VALUES(1,1793583000,0,1800,NULL,NULL,2167,2163,2173,1800,7021,6990,7040,1800,820,820,820,1800,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL);
INSERT INTO "packed_records" VALUES(1,1793584800,0,1800,NULL,NULL,2166,2153,2179,1800,7025,6970,7080,1800,820,820,820,1800,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL);
INSERT INTO "packed_records" VALUES(1,1793586600,0,1800,NULL,NULL,2156,2146,2174,1800,7069,6990,7110,1800,820,820,820,1800,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL);
INSERT INTO "packed_records" VALUES(1,1793588400,0,1800,NULL,NULL,2150,2145,2159,1800,7090,7050,7110,1800,820,820,820,1800,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL);
INSERT INTO "packed_records" VALUES(1,1793590200,0,1800,NULL,NULL,2144,2134,2154,1800,7119,7080,7160,1800,820,820,820,1800,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL);
INSERT INTO "packed_records" VALUES(1,1793592000,0,1800,NULL,NULL,2130,2123,2150,1800,7181,7090,7210,1800,820,820,820,1800,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL);
INSERT INTO "packed_records" VALUES(1,1793593800,0,1800,NULL,NULL,2120,2112,2131,1800,7225,7180,7260,1800,820,820,820,1800,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL);
INSERT INTO "packed_records" VALUES(1,1793595600,0,1800,NULL,NULL,2106,2089,2132,1800,7287,7170,7360,1800,820,820,820,1800,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL);
INSERT INTO "packed_records" VALUES(1,1793597400,1800,1800,NULL,NULL,2109,2096,2125,1800,7271,7200,7330,1800,820,820,820,1800,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL);
INSERT INTO "packed_records" VALUES(1,1793599200,12000,1800,NULL,NULL,2138,2128,2155,1800,7147,7070,7190,1800,28,20,40,1800,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL);
INSERT INTO "packed_records" VALUES(1,1793601000,8400,1800,NULL,NULL,2188,2153,2234,1800,6931,6740,7080,1800,54,40,70,1800,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL);
INSERT INTO "packed_records" VALUES(1,1793602800,18000,1800,NULL,NULL,2273,2237,2318,1800,6584,6410,6730,1800,98,70,130,1800,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL);
INSERT INTO "packed_records" VALUES(1,1793604600,13800,1800,NULL,NULL,2356,2321,2403,1800,6262,6090,6390,1800,161,130,190,1800,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL);
INSERT INTO "packed_records" VALUES(1,1793606400,3600,1800,NULL,NULL,2440,2405,2475,1800,5953,5830,6080,1800,220,190,250,1800,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL);
INSERT INTO "packed_records" VALUES(1,1793608200,12600,1800,NULL,NULL,2543,2477,2610,1800,5599,5380,5820,1800,293,250,340,1800,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL);
INSERT INTO "packed_records" VALUES(1,1793610000,3600,1800,NULL,NULL,2622,2610,2659,1800,5342,5230,5380,1800,367,340,400,1800,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL);
INSERT INTO "packed_records" VALUES(1,1793611800,0,1800,NULL,NULL,2655,2638,2663,1800,5241,5220,5290,1800,427,410,450,1800,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL);
INSERT INTO "packed_records" VALUES(1,1793613600,1200,1800,NULL,NULL,2687,2658,2708,1800,5145,5080,5230,1800,483,450,510,1800,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL);
INSERT INTO "packed_records" VALUES(1,1793615400,0,1800,NULL,NULL,2692,2677,2704,1800,5129,5090,5170,1800,530,510,550,1800,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL);
INSERT INTO "packed_records" VALUES(1,1793617200,0,1800,NULL,NULL,2690,2676,2702,1800,5136,5100,5180,1800,575,550,600,1800,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL);
INSERT INTO "packed_records" VALUES(1,1793619000,0,1800,NULL,NULL,2703,2678,2722,1800,5098,5040,5170,1800,627,600,650,1800,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL);
INSERT INTO "packed_records" VALUES(1,1793620800,0,1800,NULL,NULL,2711,2694,2724,1800,5073,5030,5120,1800,679,660,700,1800,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL);
INSERT INTO "packed_records" VALUES(1,1793622600,0,1800,NULL,NULL,2702,2686,2716,1800,5101,5060,5150,1800,724,700,750,1800,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL);
INSERT INTO "packed_records" VALUES(1,1793624400,0,1800,NULL,NULL,2709,2696,2717,1800,5079,5050,5120,1800,772,750,790,1800,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL);
INSERT INTO "packed_records" VALUES(1,1793626200,0,1800,NULL,NULL,2677,2665,2705,1800,5175,5090,5210,1800,807,790,820,1800,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL);
INSERT INTO "packed_records" VALUES(1,1793628000,0,1800,NULL,NULL,2674,2658,2685,1800,5184,5150,5230,1800,842,820,860,1800,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL);
INSERT INTO "packed_records" VALUES(1,1793629800,0,1800,NULL,NULL,2655,2644,2666,1800,5243,5210,5280,1800,876,860,890,1800,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL);
INSERT INTO "packed_records" VALUES(1,1793631600,0,1800,NULL,NULL,2627,2609,2650,1800,5329,5260,5390,1800,900,890,910,1800,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL);
INSERT INTO "packed_records" VALUES(1,1793633400,0,1800,NULL,NULL,2601,2589,2627,1800,5412,5330,5450,1800,915,910,920,1800,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL);
INSERT INTO "packed_records" VALUES(1,1793635200,0,1800,NULL,NULL,2560,2534,2594,1800,5545,5430,5630,1800,923,920,930,1800,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL);
INSERT INTO "packed_records" VALUES(1,1793637000,0,1800,NULL,NULL,2516,2486,2533,1800,5691,5630,5790,1800,930,930,930,1800,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL);
INSERT INTO "packed_records" VALUES(1,1793638800,0,1800,NULL,NULL,2471,2440,2492,1800,5845,5770,5950,1800,930,930,930,1800,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL);
INSERT INTO "packed_records" VALUES(1,1793640600,0,1800,NULL,NULL,2433,2413,2457,1800,5980,5890,6050,1800,930,930,930,1800,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL);
INSERT INTO "packed_records" VALUES(1,1793642400,0,1800,NULL,NULL,2404,2374,2423,1800,6085,6010,6190,1800,930,930,930,1800,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL);
INSERT INTO "packed_records" VALUES(1,1793644200,0,1800,NULL,NULL,2363,2348,2372,1800,6233,6200,6290,1800,930,930,930,1800,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL);
INSERT INTO "packed_records" VALUES(1,1793646000,0,1800,NULL,NULL,2347,2322,2366,1800,6293,6220,6390,1800,930,930,930,1800,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL);
INSERT INTO "packed_records" VALUES(1,1793647800,0,1800,NULL,NULL,2313,2298,2331,1800,6425,6360,6480,1800,930,930,930,1800,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL);
INSERT INTO "packed_records" VALUES(1,1793649600,0,1800,NULL,NULL,2285,2279,2300,1800,6534,6480,6560,1800,930,930,930,1800,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL);
INSERT INTO "packed_records" VALUES(1,1793651400,0,1800,NULL,NULL,2273,2259,2280,1800,6582,6550,6640,1800,930,930,930,1800,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL);
INSERT INTO "packed_records" VALUES(1,1793653200,0,1800,NULL,NULL,2259,2254,2265,1800,6638,6610,6660,1800,930,930,930,1800,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL);
INSERT INTO "packed_records" VALUES(1,1793655000,0,1800,NULL,NULL,2243,2226,2265,1800,6703,6610,6770,1800,930,930,930,1800,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL);
INSERT INTO "packed_records" VALUES(1,1793656800,0,1800,NULL,NULL,2214,2196,2234,1800,6824,6740,6900,1800,930,930,930,1800,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL);
INSERT INTO "packed_records" VALUES(1,1793658600,0,1800,NULL,NULL,2198,2185,2204,1800,6889,6860,6940,1800,930,930,930,1800,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL);
CREATE TABLE "stretches" (
   "id" INTEGER PRIMARY KEY,
   "boot_id" TEXT,
   "began_s" REAL,
   "offset_s" REAL,
   "clock" TEXT,
   "record_s" INTEGER
);
INSERT INTO "stretches" VALUES(1,'simulated-1793574000',0.0,1793574000.0,'synchronised',1800);
CREATE UNIQUE INDEX "idx__sqlite_migrations_migration_set_name"
    ON "_sqlite_migrations" ("migration_set", "name");
CREATE UNIQUE INDEX "idx_stretches_boot_id_began_s"
    ON "stretches" ("boot_id", "began_s");
CREATE VIEW "records" AS SELECT stretch, start_utc, sunshine_s / 10.0 AS sunshine_s, sunshine_covered_s / 1.0 AS sunshine_covered_s, rain_mm / 100.0 AS rain_mm, rain_covered_s / 1.0 AS rain_covered_s, temp_c / 100.0 AS temp_c, temp_min_c / 100.0 AS temp_min_c, temp_max_c / 100.0 AS temp_max_c, temp_covered_s / 1.0 AS temp_covered_s, rh_pct / 100.0 AS rh_pct, rh_min_pct / 100.0 AS rh_min_pct, rh_max_pct / 100.0 AS rh_max_pct, rh_covered_s / 1.0 AS rh_covered_s, level_ml / 100.0 AS level_ml, level_min_ml / 100.0 AS level_min_ml, level_max_ml / 100.0 AS level_max_ml, level_covered_s / 1.0 AS level_covered_s, ghi_wm2 / 10.0 AS ghi_wm2, ghi_min_wm2 / 10.0 AS ghi_min_wm2, ghi_max_wm2 / 10.0 AS ghi_max_wm2, ghi_covered_s / 1.0 AS ghi_covered_s, dni_wm2 / 10.0 AS dni_wm2, dni_min_wm2 / 10.0 AS dni_min_wm2, dni_max_wm2 / 10.0 AS dni_max_wm2, dni_covered_s / 1.0 AS dni_covered_s, dhi_wm2 / 10.0 AS dhi_wm2, dhi_min_wm2 / 10.0 AS dhi_min_wm2, dhi_max_wm2 / 10.0 AS dhi_max_wm2, dhi_covered_s / 1.0 AS dhi_covered_s, flags FROM packed_records;
COMMIT;
