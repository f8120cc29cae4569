import { TermIndex, Unifier, type Term, type TermBank } from "@trudy/terms";
import type { ClausesByFact } from "./clause-set.js";
import type { Clause } from "./clause.js";

/** One question may explore this many new facts. Any more are taken to be possible. */
const MAX_NEW_FACTS = 2000;

/** A fact up to renaming. */
class Question<Sleeper> {
  possible = false;
  /** What waits for it to become possible. */
  attempts: Attempt<Sleeper>[] = [];
  sleepers: Sleeper[] = [];

  constructor(readonly fact: Term) {}
}

/** One clause tried on one question. Its hypotheses from `left` on are settled, under the unifier of the two. */
interface Attempt<Sleeper> {
  readonly question: Question<Sleeper>;
  readonly clause: Clause;
  left: number;
}

/**
 * Finds facts of which the solved clauses derive no instance, and keeps what depends on them asleep until that changes.
 *
 * A fact is possible if it unifies with the conclusion of a solved clause whose hypotheses are then possible, each on its
 * own. This least fixed point is kept up to date as in Dowling and Gallier (1984). It errs only towards "possible", as
 * when a subgoal is larger than its goal, which is what makes the questions finite.
 */
export class Derivability<Label, Sleeper> {
  /** The sleepers whose facts have become possible, for the caller to take. */
  readonly woken: Sleeper[] = [];
  private readonly unifier: Unifier;
  private readonly questions = new Map<Term, Question<Sleeper>>();
  private readonly impossible = new TermIndex<Question<Sleeper>>();
  private readonly pending: Attempt<Sleeper>[] = [];
  private readonly asked: Question<Sleeper>[] = [];

  constructor(
    bank: TermBank,
    private readonly solved: ClausesByFact<Label>,
    private readonly isDerived: (fact: Term) => boolean,
    private readonly checkpoint: () => void,
  ) {
    this.unifier = new Unifier(bank);
  }

  /** Must be told of each clause that joins the solved ones. */
  learn(clause: Clause): void {
    for (const question of this.impossible.unifiable(clause.conclusion)) {
      this.pending.push({ question, clause, left: clause.hypotheses.length });
    }
    this.settle();
  }

  /** Whether one of the facts is impossible for now. If so, the sleeper is woken once that one is not. */
  blocks(facts: readonly Term[], sleeper: Sleeper | undefined): boolean {
    for (const fact of facts) {
      if (!this.isDerived(fact)) continue;
      const question = this.questionOf(fact);
      if (this.asked.length > 0) this.settle();
      if (question.possible) continue;
      if (sleeper !== undefined) question.sleepers.push(sleeper);
      return true;
    }
    return false;
  }

  private questionOf(fact: Term): Question<Sleeper> {
    const { questions, unifier } = this;
    const known = questions.get(fact);
    if (known) return known;
    unifier.undo(0);
    unifier.beginRenaming();
    const question = this.ask(unifier.rename(fact));
    questions.set(fact, question);
    return question;
  }

  /** The fact's variables must be numbered in order of first occurrence. */
  private ask(fact: Term): Question<Sleeper> {
    let question = this.questions.get(fact);
    if (question) return question;
    this.questions.set(fact, (question = new Question(fact)));
    if (this.asked.push(question) > MAX_NEW_FACTS) question.possible = true;
    for (const clause of this.solved.candidates("unifiable", fact)) {
      this.pending.push({ question, clause, left: clause.hypotheses.length });
    }
    return question;
  }

  private settle(): void {
    for (let attempt = this.pending.pop(); attempt; attempt = this.pending.pop()) {
      if (!attempt.question.possible) this.advance(attempt);
    }
    for (const question of this.asked) if (!question.possible) this.impossible.set(question.fact, question);
    this.asked.length = 0;
  }

  /** Most attempts stop at their first subgoal for good, so the others are not made until it is possible. */
  private advance(attempt: Attempt<Sleeper>): void {
    const { unifier } = this;
    const { question, clause } = attempt;
    unifier.undo(0);
    if (!unifier.unify(question.fact, clause.conclusion, 0, 1)) return;
    this.checkpoint();
    while (attempt.left > 0) {
      unifier.beginRenaming();
      const subgoal = unifier.rename(clause.hypotheses[--attempt.left]!, 1);
      if (subgoal.size > question.fact.size || !this.isDerived(subgoal)) continue;
      const needed = this.ask(subgoal);
      if (needed.possible) continue;
      needed.attempts.push(attempt);
      return;
    }
    question.possible = true;
    this.impossible.delete(question.fact);
    for (const waiting of question.attempts.splice(0)) this.pending.push(waiting);
    for (const sleeper of question.sleepers.splice(0)) this.woken.push(sleeper);
  }
}
