//! Counts the parses of ever longer sentences: `cargo run --example count`.

use bilex::Session;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut session = Session::new();
    session.run(":example telescope")?;
    let mut sentence = String::from("she saw stars");
    println!("{}", session.run(&sentence)?);
    for _ in 0..5 {
        sentence += " with telescopes";
        let answer: serde_json::Value = serde_json::from_str(&session.run(&format!(":parse {sentence}"))?.json())?;
        println!("{:>3}  {sentence}", answer["count"].as_str().unwrap_or_default());
    }
    Ok(())
}
