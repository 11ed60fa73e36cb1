import { Attribute, flow, Step, UseCase } from 'casework';
import { pauseFor, waitFor } from 'casework/dbos';

class Form { @Attribute() readonly id!: number; }
class Approval { @Attribute() readonly by!: string; }
class Delivery { @Attribute() readonly by!: Date; }
@UseCase() class Publish { @Attribute() readonly id!: number; @Attribute() readonly by!: string; @Step() run() {} }

export const Approved = flow([waitFor('approval', Approval), pauseFor(1000), Publish], { input: Form });
// reported: Nothing gives Publish.by
export const TooEarly = flow([pauseFor(1000), Publish, waitFor('approval', Approval)], { input: Form });
// reported: Publish.by is string, but gets Date from the event 'delivery'
export const WrongEvent = flow([waitFor('delivery', Delivery), Publish], { input: Form });

// reported: BareEvent.by has no decorator, so it is never filled
class BareEvent { readonly by!: string; }
// reported: BareForm.id has no decorator, so it is never filled
class BareForm { readonly id!: number; }
// reported: BareView.by has no decorator, so it is never filled
class BareView { readonly by!: string; }
export const Bare = flow([waitFor('approval', BareEvent)], { input: BareForm, output: BareView });
