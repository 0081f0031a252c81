export class Presence {
  buttons() {
    return [];
  }
}
