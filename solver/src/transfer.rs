//! A solution as bytes, for another process of the same version.

use crate::case::{CaseRecord, Task};
use crate::checkpoint::Checkpoint;
use crate::error::Error;
use crate::run::{size, solve};
use crate::solution::{PlaneSolution, Solution};
use favre_scheme::field::Detail;
use favre_scheme::{Hierarchy, Iterate, Start, Stop};

/// By result. JSON has no NaN.
type Slopes = Vec<(String, Option<f64>)>;

/// What the case and the checkpoint do not give.
#[derive(serde::Serialize, serde::Deserialize)]
struct Record {
    version: String,
    case: CaseRecord,
    case_id: String,
    failure: Option<String>,
    warnings: Vec<String>,
    seconds: f64,
    residual_drop: Option<f64>,
    sensitivities: Vec<(String, Slopes)>,
}

impl Solution {
    /// A line of JSON, and then the checkpoint.
    #[doc(hidden)]
    pub fn to_bytes(&self) -> Result<Vec<u8>, Error> {
        let slopes = |(name, slopes): &(String, crate::flows::Results)| {
            (name.clone(), slopes.iter().map(|(result, slope)| (result.to_string(), Some(*slope))).collect())
        };
        let record = Record {
            version: crate::VERSION.into(),
            case: self.case.source.record(),
            case_id: self.case.identity.clone(),
            failure: self.failure().map(String::from),
            warnings: self.warnings().to_vec(),
            seconds: self.seconds,
            residual_drop: self.residual_drop(),
            sensitivities: self.sensitivities.iter().map(slopes).collect(),
        };
        let record = serde_json::to_vec(&record).map_err(|error| Error::input(error.to_string()))?;
        Ok([record, vec![b'\n'], self.checkpoint().map_or(Vec::new(), |saved| saved.encode())].concat())
    }

    /// The files that the case names are read again.
    #[doc(hidden)]
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, Error> {
        let fault = |why: &str| Error::input(format!("the solution cannot be restored: {why}"));
        let (record, saved) =
            bytes.split_at(bytes.iter().position(|&byte| byte == b'\n').map_or(0, |end| end + 1));
        let record: Record = serde_json::from_slice(record).map_err(|error| fault(&error.to_string()))?;
        let source = record.case.restore();
        let case = source.resolve()?;
        if record.version != crate::VERSION || case.identity != record.case_id {
            return Err(fault("favre's version, or a file that its case names, has changed"));
        }
        let mut solution = match &case.task {
            Task::Homogeneous(_) => solve(&source)?,
            Task::Plane(flow) => {
                let saved = Checkpoint::decode(saved).map_err(|why| fault(&why))?;
                let flow = match flow.with_fit(&saved.header.fit) {
                    Some(fitted) => fitted.into(),
                    None => size(&case, flow.clone())?.0,
                };
                let system = case.system(&*flow)?;
                let hierarchy = Hierarchy::new(&system).map_err(Error::grid)?;
                let Some(Start::Resume(iterate)) = saved.resume(&hierarchy, &system) else {
                    return Err(fault("its mesh has changed"));
                };
                let iterate = Iterate { residual_drop: record.residual_drop.unwrap_or(f64::NAN), ..iterate };
                let field = system.field(&hierarchy.meshes[iterate.level], &iterate.unknowns, Detail::Whole);
                let stop = record.failure.map_or(Stop::Converged, Stop::Failed);
                Self::of_plane(case, PlaneSolution { flow, system, iterate, field }, stop)
            }
        };
        let slope = |(result, slope): (String, Option<f64>)| (result.into(), slope.unwrap_or(f64::NAN));
        let sensitivities = record.sensitivities.into_iter();
        solution.sensitivities =
            sensitivities.map(|(name, own)| (name, own.into_iter().map(slope).collect())).collect();
        (solution.seconds, solution.analysis.warnings) = (record.seconds, record.warnings);
        Ok(solution)
    }
}
