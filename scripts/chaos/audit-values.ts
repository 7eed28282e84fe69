import type { Report } from '../../client';
import { ITEMS, MASKS, PERSON } from './archive';
import type { Fault, Findings } from './findings';
import type { Event } from './journal';
import { type Accepted, FolderModel, type Intent, isAttribute, type Values } from './model';
import { claimsWritten, isFiled, keyOf, reportsOf, stepOf, supersededIn } from './reports';
import { changesBetween, parentOf } from './values';

/** All that is known of one folder. */
export interface FolderHistory {
  intents: Intent[];
  initial: Values;
  events: Event[];
  /** What the archive has at the end. */
  final: Values;
}

/** Replays a folder's history in the model, and notes each write, omission and report that the rules do not allow. */
export function auditValues(history: FolderHistory, findings: Findings): void {
  new Replay(history, findings).run();
}

class Replay {
  private readonly model: FolderModel;
  /** What the folder had when each submission arrived. */
  private readonly valuesAtArrival = new Map<Accepted, Values>();

  constructor(
    private readonly history: FolderHistory,
    private readonly findings: Findings,
  ) {
    this.model = new FolderModel(history.initial);
  }

  run(): void {
    const { model, history, findings } = this;
    for (const event of history.events) this.replay(event);
    for (const submission of model.submissions) this.checkOutcome(submission);
    for (const { id } of history.intents) {
      if (!model.submissions.some((submission) => submission.id === id))
        findings.add('lost', `${id} was never submitted`);
    }
    for (const [field, value] of Object.entries(changesBetween(model.values, history.final))) {
      const line = `${history.intents[0]?.id}'s folder ends with ${field} "${value}", not "${model.values[field] ?? ''}"`;
      findings.add(this.faultOf(field, value), line);
    }
  }

  private replay(event: Event): void {
    const { model, history, findings } = this;
    if (event.type === 'stopped') {
      findings.add('lost', `the scenario of ${history.intents[0]?.id} stopped: ${event.reason}`);
    } else if (event.type === 'written' && event.user === PERSON) {
      model.write(event.values);
      findings.count('edited by a person');
    } else if (event.type === 'written') {
      this.checkWrite(event.values);
    } else if (event.type === 'submitted') {
      const intent = history.intents.find(({ id }) => id === event.id);
      const acceptedAt = Date.parse(reportsOf(history.events, event.id)[0]?.submittedAt ?? '');
      if (intent) this.valuesAtArrival.set(model.accept(intent, acceptedAt), { ...model.values });
    } else if ('id' in event) {
      const submission = model.submissions.find(({ id }) => id === event.id);
      if (submission && event.type === 'reported') this.checkReport(submission, event.report);
      if (submission && event.type === 'interrupted') {
        model.interrupt(submission);
        findings.count(event.how);
      }
    }
  }

  private checkWrite(changes: Values): void {
    const { model, findings } = this;
    const author = this.authorOf(changes);
    const plan = author ? model.planOf(author) : {};
    const origin = author && model.originObjection(author, Object.keys(changes));
    const own: Values = {};

    for (const [field, value] of Object.entries(changes)) {
      const wrote = `${author?.id ?? 'nobody known'} set ${field} to "${value}"`;
      const isComputed = field in plan && !(field in (author?.sets ?? {}));
      if (!author || (value !== plan[field] && !isComputed)) {
        const replaced = `${model.isEdited(field) ? "a person's " : ''}"${model.values[field] ?? ''}"`;
        findings.add(this.faultOf(field, value), `${wrote} in place of ${replaced}, which no submission asked for`);
        model.values[field] = value;
        continue;
      }
      own[field] = value;
      const objection = origin ?? model.orderObjection(author, field);
      if (model.writtenBy(author).includes(field)) {
        findings.add(value === plan[field] ? 'stale' : 'duplicated', `${wrote}, although it had set it before`);
      } else if (value !== plan[field]) findings.add('stale', `${wrote}, but what it read gives "${plan[field]}"`);
      else if (objection) findings.add('stale', `${wrote}, although ${objection}`);
    }
    if (!author) return;
    const isOvertaken = model.submissions.some(({ rank, read }) => rank > author.rank && read);
    if (isOvertaken) findings.count('wrote after a later submission');
    const edited = Object.keys(model.values).filter((field) => model.isEdited(field, author.arrivedAt));
    if (Object.keys(own).some(isAttribute) && author.interruptedAt === undefined) {
      if (edited.some((field) => isAttribute(field) && !(field in plan)))
        findings.count("wrote attributes beside a person's newer edit");
      if (edited.some((field) => author.origin?.computes && author.origin.reads.includes(field)))
        findings.count("counted on from a person's edit");
    }
    model.write(own, author);
  }

  /** What kind of fault it is if the field gets a value that no submission asked for. */
  private faultOf(field: string, value: string): Fault {
    if (value === '') return this.model.isEdited(field) ? 'stale' : 'lost';
    return this.model.hasEverHad(field, value) ? 'stale' : 'corrupted';
  }

  /** All calls come from one account. But a value names its submission, or no other submission of the folder has it. */
  private authorOf(changes: Values): Accepted | undefined {
    const scored = this.model.submissions.map((submission) => {
      const plan = this.model.planOf(submission);
      const scores = Object.entries(changes).map(([field, value]): number =>
        value.split(' ').includes(submission.id) ? 2 : Number(plan[field] === value),
      );
      return { submission, score: scores.reduce((sum, score) => sum + score, 0) };
    });
    return scored.filter(({ score }) => score > 0).sort((a, b) => b.score - a.score)[0]?.submission;
  }

  /** Checks what has to be true at the moment of a report. */
  private checkReport(submission: Accepted, report: Report): void {
    const { model, findings } = this;
    const { status, sord, errors, warnings } = report;
    const isFalse = (claim: string): void =>
      findings.add('falsely reported', `${submission.id} is ${status}, ${claim}`);

    const plan = model.planOf(submission);
    for (const field of Object.keys(plan).filter((field) => claimsWritten(report, field))) {
      if (model.writtenBy(submission).includes(field)) continue;
      if (model.values[field] !== plan[field]) isFalse(`and says that it has set ${field}, which it has not`);
      else {
        model.write({ [field]: plan[field] ?? '' }, submission);
        if (!submission.isCreate) findings.count('found its value there already');
      }
    }
    if (sord && !(model.hasEverHad('name', sord.name) && model.hasEverHad('place', parentOf(sord.path)))) {
      isFalse(`at ${sord.path}, where the folder has never been`);
    }
    if (isFiled(report) && (status === 'filed') !== (warnings.length === 0))
      isFalse(`with ${warnings.length} warnings`);
    if (isFiled(report) && report.steps.some((step) => step.status === 'pending' || step.status === 'error')) {
      isFalse('with a step left');
    }
    for (const { code } of warnings) if (code !== 'superseded') isFalse(`with the needless warning ${code}`);
    if (status === 'rejected' && !submission.hasFailedCondition) isFalse(`for no reason: ${errors[0]?.message}`);
    if (status !== 'blocked') return;

    if (errors.some(({ code }) => code === 'origin-changed')) {
      // The reservation keeps out other submissions, but no person.
      const isExcused =
        submission.interruptedAt !== undefined ||
        submission.origin?.reads.some((field) => model.isEdited(field, submission.arrivedAt));
      if (!model.hasOriginChanged(submission)) isFalse('with origin-changed, although it could have gone on');
      else if (!isExcused) findings.add('lost', `${submission.id} lost its reservation`);
      findings.count('blocked with origin-changed');
    } else findings.count('blocked');
    model.interrupt(submission);
  }

  /** Checks what can be judged only at the end, since the submission that stands may have written after a report. */
  private checkOutcome(submission: Accepted): void {
    const { model, history, findings } = this;
    const { id, origin, read } = submission;
    const reports = reportsOf(history.events, id);
    const last = reports.at(-1);
    const fields = Object.keys(model.planOf(submission));
    const written = model.writtenBy(submission);

    for (const report of reports) {
      if (report.submittedAt !== last?.submittedAt)
        findings.add('falsely reported', `${id} has two times of acceptance`);
      if (report.status === 'rejected' && written.length > 0) {
        findings.add('falsely reported', `${id} is rejected, but has set ${written.join(', ')}`);
      }
      for (const { step, key } of supersededIn(report)) {
        const field = fields.find((candidate) => stepOf(candidate) === step && keyOf(candidate) === key);
        if (field && (model.mayYieldTo(submission, field) || model.isOverwritten(submission, field))) continue;
        findings.add('falsely reported', `${id} says that ${key} is superseded in ${step}, but nobody stands above it`);
      }
    }

    const isGeneration2 = model.values.mask === MASKS[2];
    const isAbandoned = history.events.some((event) => event.type === 'abandoned' && event.id === id);
    if (isFiled(last)) {
      const winners = new Set<string>();
      for (const field of fields.filter((candidate) => !written.includes(candidate))) {
        const winner = model.mayYieldTo(submission, field);
        if (winner) winners.add(winner);
        else findings.add('lost', `${id} never set ${field}`);
        if (winner && field === ITEMS && isGeneration2) findings.count('a list of rows superseded');
      }
      if (origin?.computes && isGeneration2) findings.count('counted on a generation 2 mask');
      if (winners.has('submission')) findings.count('superseded by a later submission');
      if (winners.has('person')) findings.count("superseded by a person's edit");
      if (
        origin?.computes &&
        origin.reads.some((field) => read?.[field] !== this.valuesAtArrival.get(submission)?.[field])
      ) {
        findings.count('counted on from a value newer than itself');
      }
    } else if (last?.status === 'rejected') {
      const wasBlocked = reports.some(({ status }) => status === 'blocked');
      findings.count(wasBlocked ? 'rejected on replanning after a block' : 'rejected in a race');
      if (isGeneration2) findings.count('rejected on a generation 2 mask');
    } else if (last?.status === 'failed' && isAbandoned) {
      findings.count('abandoned');
    } else {
      findings.add('lost', `${id} is left ${last?.status ?? 'without a report'}: ${last?.errors[0]?.message ?? ''}`);
    }
  }
}
