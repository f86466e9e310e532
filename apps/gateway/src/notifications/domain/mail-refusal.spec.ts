import { isAboutRecipient } from './mail-refusal.js';

const judge = (command, response) =>
  isAboutRecipient({ command, response, responseCode: parseInt(response) });

test.each([
  '550 5.1.1 <a@example.test>: Recipient address rejected: User unknown in relay recipient table',
  '550-5.2.1 The account is disabled',
  '556 5.1.10 The domain takes no mail',
  '501 5.1.3 Bad recipient address syntax',
  '550 No such user here',
  '550 <relay-sender@example.test> is unknown',
])('a recipient is given up for %s', (response) => {
  expect(judge('RCPT TO', response)).toBe(true);
});

test.each([
  ['CONN', '554 No service for you'],
  ['AUTH PLAIN', '535 5.7.8 Wrong password'],
  ['MAIL FROM', '550 5.1.1 No such user here'],
  ['DATA', '554 Message rejected: Email address is not verified.'],
  ['DATA', '554 5.2.2 The mailbox is full'],
  ['RCPT TO', '554 5.7.1 <a@example.test>: Relay access denied'],
  ['RCPT TO', '550 5.1.0 <us@example.test>: Sender address rejected: User unknown'],
  ['RCPT TO', '553 5.1.8 Domain not found'],
  ['RCPT TO', '550 relay not permitted'],
  ['RCPT TO', "553 sorry, that domain isn't in my list of allowed rcpthosts"],
  ['RCPT TO', '530 Must issue a STARTTLS command first'],
])('the answer to %s is about us if it is %s', (command, response) => {
  expect(judge(command, response)).toBe(false);
});
