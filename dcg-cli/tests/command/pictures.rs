use crate::{ANY_WORDS, ENGLISH, dcg, dcg_with_input, file};

#[test]
fn a_tree_in_the_terminal() {
    let expected = r#"s(s(np(n(you),nil),vp(v(sleep),c(nil,adv(here)))))
s
├─ np
│  ├─ n []
│  └─ comp []
└─ vp
   ├─ "sleep"
   └─ comp
      ├─ comp []
      └─ adv
         └─ "here"
"#;
    assert_eq!(
        dcg(&["parse", ENGLISH, "sleep here", "--tree"]).success(),
        expected
    );
}

#[test]
fn the_picture_in_the_manual_is_current() {
    let drawn = dcg(&["parse", ENGLISH, "people sleep here today", "--svg"]).success();
    assert_eq!(drawn, include_str!("../../../docs/tree.svg"));
}

#[test]
fn markup_stays_text() {
    let svg = dcg(&["parse", &file("g.pl", ANY_WORDS), "<b>& ]]> \u{1}", "--svg"]).success();
    assert!(
        svg.contains(">&lt;b&gt;&amp;<") && svg.contains(">]]&gt;<"),
        "{svg}"
    );
    assert!(!svg.contains('\u{1}'));
}

#[test]
fn labels_in_one_row_do_not_meet() {
    let text = "s --> a_very_long_name, b, s.\ns --> [].\na_very_long_name --> [_].\nb --> [_].\nb --> [].";
    let sentence = "i antidisestablishmentarianism 很长很长的词 x y";
    let svg = dcg(&["parse", &file("g.pl", text), sentence, "--svg"]).success();
    let mut labels = Vec::new();
    for line in svg.lines().filter(|line| line.starts_with("<text")) {
        let [x, y] =
            [1, 3].map(|field| line.split('"').nth(field).unwrap().parse::<u32>().unwrap());
        let text = line.split(['<', '>']).nth(2).unwrap();
        let width: u32 = text
            .chars()
            .map(|each| if each.is_ascii() { 9 } else { 18 })
            .sum();
        labels.push((y, x - width / 2, x + width / 2));
    }
    labels.sort_unstable();
    assert!(labels.len() > 15);
    assert!(
        labels
            .windows(2)
            .all(|pair| pair[0].0 != pair[1].0 || pair[0].2 < pair[1].1),
        "{svg}"
    );
}

#[test]
fn a_deep_tree_takes_linear_space() {
    let grammar = file("g.pl", ANY_WORDS);
    for form in ["--tree", "--svg", "--json"] {
        let drawn = dcg_with_input(&["parse", &grammar, form], "w ".repeat(20_000)).success();
        assert!((20_000..20_000 * 1000).contains(&drawn.len()));
    }
}
