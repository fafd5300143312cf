//! The report as one web page. It has no script, and loads nothing.
//!
//! The templates escape all that they are given. Only the style sheet goes in raw.

mod goals;
mod listing;
mod overview;
mod remarks;
mod source;
mod tally;

use base64::prelude::{BASE64_STANDARD, Engine};
use horrorshow::helper::doctype;
use horrorshow::{Raw, html};
use listing::Listings;

use super::Report;

const STYLE: &str = include_str!("style.css");

impl Report {
    /// The report as a self-contained HTML page, with its sources.
    ///
    /// This reads the files that the goals name. One is shown whole only if it is C, and each
    /// goal's line is still as the report has it. Of any other, just those lines are shown.
    pub fn to_html(&self) -> String {
        // A browser hashes the sheet with LF for CRLF, which a checkout on Windows may have.
        let style = STYLE.replace('\r', "");
        let digest = BASE64_STANDARD.encode(hmac_sha256::Hash::hash(style.as_bytes()));
        let policy = format!(
            "default-src 'none'; style-src 'sha256-{digest}'; base-uri 'none'; form-action 'none'"
        );
        let listings = Listings::new(self);
        let page = html! {
            : doctype::HTML;
            html(lang = "en") {
                head {
                    meta(charset = "utf-8");
                    meta(http-equiv = "Content-Security-Policy", content = &policy);
                    meta(name = "viewport", content = "width=device-width, initial-scale=1");
                    title : format_args!("Ulpine: {}", overview::verdict(self));
                    style : Raw(&style);
                }
                body {
                    main {
                        : overview::overview(self, &listings);
                        @ for listing in listings.iter() {
                            : source::file(listing, &listings);
                        }
                    }
                }
            }
        };
        format!("{page}\n")
    }
}
