//! Lines of a description, wrapped and commented.

use crate::import::grammar::Comments;

const WIDTH: usize = 100;

#[derive(Default)]
pub struct Page {
    pub text: String,
}

impl Page {
    pub fn line(&mut self, indent: usize, line: &str) {
        self.text.extend(std::iter::repeat_n(' ', indent));
        self.text += line;
        self.text.push('\n');
    }

    /// An empty line, unless one or an opening brace comes just before.
    pub fn gap(&mut self) {
        if !self.text.is_empty() && !self.text.ends_with("\n\n") && !self.text.ends_with(" {\n") {
            self.text.push('\n');
        }
    }

    pub fn comments(&mut self, indent: usize, lines: &[String]) {
        for line in lines {
            self.line(indent, format!("// {line}").trim_end());
        }
    }

    /// A comment of our own, filled to the width.
    pub fn remark(&mut self, indent: usize, text: &str) {
        let words: Vec<_> = text.split(' ').map(str::to_owned).collect();
        let head = format!("{:indent$}//", "");
        self.text += &wrapped(&head, &head, &words);
        self.text.push('\n');
    }

    /// `head`, `words` and `end` on as few lines as fit, with the comments that belong to them.
    pub fn entry(&mut self, head: &str, words: &[String], end: &str, comments: &Comments) {
        let line = wrapped(head, &" ".repeat(head.len()), words) + end;
        let indent = head.len() - head.trim_start().len();
        self.comments(indent, &comments.above);
        match &comments.behind[..] {
            [only] if line.len() + only.len() + 4 <= WIDTH => {
                self.line(0, format!("{line} // {only}").trim_end());
            }
            lines => {
                self.comments(indent, lines);
                self.line(0, &line);
            }
        }
    }
}

pub fn fits(head: &str, words: &[String]) -> bool {
    head.len() + words.iter().map(|word| word.len() + 1).sum::<usize>() < WIDTH
}

fn wrapped(head: &str, later_head: &str, words: &[String]) -> String {
    let (mut text, mut column) = (head.to_owned(), head.len());
    for (index, word) in words.iter().enumerate() {
        if index > 0 && column + word.len() + 1 >= WIDTH {
            text = text + "\n" + later_head;
            column = later_head.len();
        }
        text = text + " " + word;
        column += word.len() + 1;
    }
    text
}
