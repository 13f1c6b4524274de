//! A line that is being typed, kept in step with the screen.

use unicode_width::UnicodeWidthStr;

use super::screen;

/// The text before and after the cursor. The methods that return a flag say whether there was anything to do.
#[derive(Default)]
pub struct Line {
    before: String,
    after: String,
}

impl Line {
    pub fn len(&self) -> usize {
        self.before.len() + self.after.len()
    }

    pub fn insert(&mut self, text: &str) {
        self.before += text;
        screen::echo(text);
        self.redraw_rest("");
    }

    pub fn rub_out(&mut self) -> bool {
        let Some(gone) = self.before.pop() else { return false };
        let width = gone.to_string().width();
        screen::move_left(width);
        self.redraw_rest(&" ".repeat(width));
        true
    }

    pub fn left(&mut self) -> bool {
        let Some(passed) = self.before.pop() else { return false };
        self.after.insert(0, passed);
        screen::move_left(passed.to_string().width());
        true
    }

    pub fn right(&mut self) -> bool {
        if self.after.is_empty() {
            return false;
        }
        let passed = self.after.remove(0);
        self.before.push(passed);
        screen::echo(&passed.to_string());
        true
    }

    pub fn finish(self) -> String {
        screen::echo(&self.after);
        self.before + &self.after
    }

    fn redraw_rest(&self, blanks: &str) {
        let rest = self.after.clone() + blanks;
        screen::echo(&rest);
        screen::move_left(rest.width());
    }
}
