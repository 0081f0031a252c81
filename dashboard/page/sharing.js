export class Sharing {
  buttons() {
    return [];
  }
}
